package plugin

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// A Maker makes a plug-in for one fit, or says why it does not suit it.
type Maker[T any] func(fit *Fit) (T, error)

// Always is the Maker of a plug-in that suits every fit and keeps no state.
func Always[T any](plugin T) Maker[T] { return func(*Fit) (T, error) { return plugin, nil } }

// A Registry holds the plug-ins of one kind by name. It is safe for concurrent use.
type Registry[T any] struct {
	mutex  sync.RWMutex
	makers map[string]Maker[T]
}

var (
	losses    Registry[Loss]
	metrics   Registry[Metric]
	criteria  Registry[Criterion]
	callbacks Registry[Callback]

	validName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,63}$`)
)

// Losses holds what the parameter loss can name.
func Losses() *Registry[Loss] { return &losses }

// Metrics holds what the parameter scoring can name.
func Metrics() *Registry[Metric] { return &metrics }

// Criteria holds what the parameter criterion can name.
func Criteria() *Registry[Criterion] { return &criteria }

// Callbacks holds what the parameter callbacks can name.
func Callbacks() *Registry[Callback] { return &callbacks }

// Register adds a plug-in for the life of the process. A name is up to 64 small letters, digits and underscores, and cannot
// be taken twice.
func (r *Registry[T]) Register(name string, maker Maker[T]) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case !validName.MatchString(name) || name == "none":
		return fault.Invalid("%.80q cannot name a plug-in; use up to 64 small letters, digits and underscores, a letter first", name)
	case maker == nil:
		return fault.Invalid("the plug-in %q is nil", name)
	case r.makers[name] != nil:
		return fault.Invalid("a plug-in named %q is registered already", name)
	case r.makers == nil:
		r.makers = map[string]Maker[T]{}
	}
	r.makers[name] = maker
	return nil
}

// Names lists the registered names, sorted.
func (r *Registry[T]) Names() []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.Sorted(maps.Keys(r.makers))
}

// Make makes the named plug-in for a fit.
func (r *Registry[T]) Make(name string, fit *Fit) (T, error) {
	r.mutex.RLock()
	maker := r.makers[name]
	r.mutex.RUnlock()
	if maker == nil {
		return *new(T), fault.Invalid("no plug-in is named %.80q; there are %s", name, strings.Join(r.Names(), ", "))
	}
	return maker(fit)
}
