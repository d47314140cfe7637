package main

/*
#include "libtree.h"

// Go cannot call a function pointer itself.
static inline void report_progress(const libtree_config *config, int64_t done, int64_t total) {
	const libtree_progress progress = {sizeof progress, done, total};
	config->on_progress(config->context, &progress);
}
*/
import "C"

import (
	"errors"
	"strings"

	"github.com/libtree-ml/libtree/libtree"
)

//export goTrain
func goTrain(givenData *C.libtree_data, givenConfig *C.libtree_config, token C.uintptr_t, dst *C.uintptr_t,
	report *C.libtree_error,
) C.libtree_status {
	return createModel(dst, report, func() (*libtree.Model, error) {
		data, dataErr := readData("data", givenData)
		config, configErr := readConfig(givenConfig)
		ctx, tokenErr := contextOf(token)
		if err := errors.Join(dataErr, configErr, tokenErr); err != nil {
			return nil, err
		}
		return libtree.Train(ctx, data, config)
	})
}

func readConfig(given *C.libtree_config) (libtree.Config, error) {
	config, err := readStruct("config", given)
	if err != nil {
		return libtree.Config{}, err
	}
	params, err := readParams(config)
	return libtree.Config{
		Learner:  libtree.Learner(config.learner),
		Task:     libtree.Task(config.task),
		Rules:    libtree.Rules(config.rules),
		Params:   params,
		Progress: readProgress(config),
	}, err
}

func readParams(config *C.libtree_config) (libtree.Params, error) {
	settings, err := readTexts("config.params", config.params, config.param_count)
	if err != nil {
		return nil, err
	}
	params := make(libtree.Params, len(settings))
	for i, setting := range settings {
		name, value, found := strings.Cut(setting, "=")
		if !found {
			return nil, invalid("config.params[%d] is %q; it must have the form name=value", i, setting)
		}
		if _, repeated := params[name]; repeated {
			return nil, invalid("config.params[%d] sets %s a second time", i, name)
		}
		params[name] = value
	}
	return params, nil
}

func readProgress(config *C.libtree_config) func(libtree.Progress) {
	if config.on_progress == nil {
		return nil
	}
	return func(progress libtree.Progress) {
		C.report_progress(config, C.int64_t(progress.Done), C.int64_t(progress.Total))
	}
}
