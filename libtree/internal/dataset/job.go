package dataset

import "github.com/libtree-ml/libtree/libtree/internal/model"

// A Job asks for one model.
type Job struct {
	Data    *Set // already checked
	Learner model.Learner
	Task    model.Task
	Rules   model.Rules
	Params  map[string]any
	// Progress is told of each finished tree or round, by one goroutine at a time.
	Progress func(done, total int)
}
