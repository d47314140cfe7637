package main

// #include "libtree.h"
import "C"

import (
	"sync"

	"github.com/libtree-ml/libtree/libtree"
)

//export goParameterCount
func goParameterCount(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules, count *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error { return writeCount("count", len(parameters(learner, task, rules)), count) })
}

//export goParameterDescribe
func goParameterDescribe(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules, index C.int64_t,
	info *C.libtree_parameter_info, report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error {
		all := parameters(learner, task, rules)
		if err := checkIndex("parameter", index, len(all)); err != nil {
			return err
		}
		return writeStruct("info", C.libtree_parameter_info{
			name:          static(all[index].Name),
			_type:         static(all[index].Type),
			default_value: static(all[index].Default),
			accepts:       static(all[index].Accepts),
			meaning:       static(all[index].Meaning),
		}, info)
	})
}

func parameters(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules) []libtree.Parameter {
	return libtree.Parameters(libtree.Learner(learner), libtree.Task(task), libtree.Rules(rules))
}

var (
	staticMutex sync.Mutex
	staticTexts = map[string]*C.char{}
)

// static returns a C string that lives as long as the process. Each distinct text is allocated once.
func static(text string) *C.char {
	staticMutex.Lock()
	defer staticMutex.Unlock()
	if staticTexts[text] == nil {
		staticTexts[text] = C.CString(text)
	}
	return staticTexts[text]
}
