package main

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdio.h>

#include "libtree.h"

// One call does all this, since dlerror's text belongs to the thread.
static inline libtree_plugin_entry find_entry(const char *path, char *reason, size_t capacity) {
	void *object = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	void *entry = object == NULL ? NULL : dlsym(object, LIBTREE_PLUGIN_ENTRY);
	if (entry == NULL) snprintf(reason, capacity, "%s", dlerror());
	if (entry == NULL && object != NULL) dlclose(object);
	return (libtree_plugin_entry)entry;
}

static inline const libtree_plugin *const *list_plugins(libtree_plugin_entry entry, int64_t *count) {
	const libtree_plugin *const *list = entry();
	for (*count = 0; list != NULL && list[*count] != NULL;) ++*count;
	return list;
}
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"unsafe"

	"github.com/libtree-ml/libtree/libtree/plugin"
)

// loadedObjects maps the entry point of each shared object to a func() error that registers its plug-ins once.
var loadedObjects sync.Map

//export goPluginRegister
func goPluginRegister(given *C.libtree_plugin, report *C.libtree_error) C.libtree_status {
	return respond(report, func() error { return register(given) })
}

//export goPluginLoad
func goPluginLoad(givenPath *C.char, report *C.libtree_error) C.libtree_status {
	return respond(report, func() error {
		path, err := readText("path", givenPath)
		if err != nil {
			return err
		}
		entry, err := findEntry(path)
		if err != nil {
			return err
		}
		once, _ := loadedObjects.LoadOrStore(entry, sync.OnceValue(func() error { return registerAll(path, entry) }))
		return once.(func() error)()
	})
}

func findEntry(path string) (C.libtree_plugin_entry, error) {
	absolute, err := filepath.Abs(path) // or dlopen would search for it
	if err != nil {
		return nil, err
	}
	var reason [512]C.char
	terminated := append([]byte(absolute), 0)
	if entry := C.find_entry((*C.char)(unsafe.Pointer(&terminated[0])), &reason[0], C.size_t(len(reason))); entry != nil {
		return entry, nil
	}
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	return nil, invalid("%s is not a shared object of plug-ins: %s", path, C.GoString(&reason[0]))
}

func registerAll(path string, entry C.libtree_plugin_entry) error {
	var count C.int64_t
	first := C.list_plugins(entry, &count)
	if count == 0 {
		return invalid("%s lists no plug-ins", path)
	}
	for i, given := range unsafe.Slice(first, count) {
		if err := register(given); err != nil {
			return fmt.Errorf("plug-in %d of %s: %w", i, path, err)
		}
	}
	return nil
}

func register(given *C.libtree_plugin) error {
	p, err := readPlugin("plugin", given)
	if err != nil {
		return err
	}
	return errors.Join(
		registerIf(p.functions.loss != nil, plugin.Losses(), p.name, p.makeLoss),
		registerIf(p.functions.metric != nil, plugin.Metrics(), p.name, plugin.Always[plugin.Metric](p)),
		registerIf(p.functions.criterion != nil, plugin.Criteria(), p.name, plugin.Always[plugin.Criterion](p)),
		registerIf(p.functions.callback != nil, plugin.Callbacks(), p.name, plugin.Always[plugin.Callback](p)),
	)
}

func registerIf[T any](present bool, kind *plugin.Registry[T], name string, maker plugin.Maker[T]) error {
	if !present {
		return nil
	}
	return kind.Register(name, maker)
}
