package main

// #include "libtree.h"
import "C"

import "github.com/libtree-ml/libtree/libtree"

//export goParameterCount
func goParameterCount(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules, count *C.int64_t,
	report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error { return writeCount("count", len(parameters(learner, task, rules)), count) })
}

//export goParameterDescribe
func goParameterDescribe(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules, index C.int64_t,
	field C.libtree_parameter_field, dst *C.char, capacity C.int64_t, length *C.int64_t, report *C.libtree_error,
) C.libtree_status {
	return respond(report, func() error {
		all := parameters(learner, task, rules)
		if err := checkIndex("parameter", index, len(all)); err != nil {
			return err
		}
		fields := []string{
			C.LIBTREE_PARAMETER_NAME:    all[index].Name,
			C.LIBTREE_PARAMETER_TYPE:    all[index].Type,
			C.LIBTREE_PARAMETER_DEFAULT: all[index].Default,
			C.LIBTREE_PARAMETER_ACCEPTS: all[index].Accepts,
			C.LIBTREE_PARAMETER_MEANING: all[index].Meaning,
		}
		return writeEntry("field", fields, C.int64_t(field), dst, capacity, length)
	})
}

func parameters(learner C.libtree_learner, task C.libtree_task, rules C.libtree_rules) []libtree.Parameter {
	return libtree.Parameters(libtree.Learner(learner), libtree.Task(task), libtree.Rules(rules))
}
