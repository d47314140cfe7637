package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Growing a tree is thousands of steps of a few microseconds, and waking a sleeping thread takes longer than one of them.
// So a goroutine with nothing to do polls for spinTime before it sleeps.
const (
	spinTime      = 200 * time.Microsecond
	pollsPerYield = 4096
)

// pool is the goroutines behind a team. The caller of run is worker 0.
type pool struct {
	workers []Team
	current atomic.Pointer[job]
	closed  atomic.Bool
	posted  signal // a new job, or the pool closed
	done    signal // the current job finished
	exited  sync.WaitGroup
}

// job is one call of Each. Workers claim its tasks, so one that is descheduled or late holds nobody up.
type job struct {
	task             Task
	size             int64
	claimed, settled atomic.Int64

	failed     atomic.Bool
	mutex      sync.Mutex
	failure    error
	failedTask int64
}

func newPool(ctx context.Context, size int) *pool {
	p := &pool{workers: make([]Team, size)}
	p.posted.wake.L, p.done.wake.L = new(sync.Mutex), new(sync.Mutex)
	for id := range p.workers {
		p.workers[id] = Team{ctx: ctx, id: id}
		if id > 0 {
			p.exited.Go(func() { p.serve(&p.workers[id]) })
		}
	}
	return p
}

func (p *pool) close() {
	p.closed.Store(true)
	p.posted.notify()
	p.exited.Wait()
}

func (p *pool) run(n int, task Task) error {
	if n <= 1 {
		return p.workers[0].Each(n, task)
	}
	j := &job{task: task, size: int64(n)}
	p.current.Store(j)
	p.posted.notify()
	p.work(&p.workers[0], j)
	p.done.await(func() bool { return j.settled.Load() == j.size })
	return j.failure
}

func (p *pool) serve(worker *Team) {
	var last *job
	for {
		p.posted.await(func() bool { return p.current.Load() != last || p.closed.Load() })
		if p.closed.Load() {
			return
		}
		last = p.current.Load()
		p.work(worker, last)
	}
}

func (p *pool) work(worker *Team, j *job) {
	var settled int64
	for {
		// Read before claiming: a task is then skipped only for the failure of a lower one.
		skip := j.failed.Load()
		i := j.claimed.Add(1) - 1
		if i >= j.size {
			break
		}
		if !skip {
			if err := worker.attempt(j.task, int(i)); err != nil {
				j.fail(i, err)
			}
		}
		settled++
	}
	if settled > 0 && j.settled.Add(settled) == j.size {
		p.done.notify()
	}
}

func (j *job) fail(task int64, err error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.failure == nil || task < j.failedTask {
		j.failure, j.failedTask = err, task
	}
	j.failed.Store(true)
}

// signal lets goroutines wait for a condition on atomic variables: first by polling, then asleep.
type signal struct {
	sleepers atomic.Int32
	wake     sync.Cond
}

func (s *signal) await(ready func() bool) {
	var start time.Time
	for start.IsZero() || time.Since(start) < spinTime {
		for range pollsPerYield {
			if ready() {
				return
			}
		}
		if start.IsZero() {
			start = time.Now()
		}
		runtime.Gosched()
	}
	s.wake.L.Lock()
	defer s.wake.L.Unlock()
	s.sleepers.Add(1)
	for !ready() {
		s.wake.Wait()
	}
	s.sleepers.Add(-1)
}

// notify must follow every change that can make a condition true.
func (s *signal) notify() {
	if s.sleepers.Load() > 0 {
		s.wake.L.Lock()
		defer s.wake.L.Unlock()
		s.wake.Broadcast()
	}
}
