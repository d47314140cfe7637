package main

/*
#include "libtree.h"

// Go cannot call a function pointer itself, nor hand C a struct that points into Go's memory.

static inline int call_loss(const libtree_plugin *plugin, int64_t rows, int64_t classes, const double *labels,
                            const double *weights, const double *scores, int64_t width, double *gradients, double *hessians) {
	const libtree_scored_rows shown = {sizeof shown, rows, classes, labels, weights, scores, width};
	return plugin->loss(plugin->context, &shown, gradients, hessians);
}

static inline int call_metric(const libtree_plugin *plugin, int64_t rows, int64_t classes, const double *labels,
                              const double *weights, const double *scores, int64_t width, double *score) {
	const libtree_scored_rows shown = {sizeof shown, rows, classes, labels, weights, scores, width};
	return plugin->metric(plugin->context, &shown, score);
}

static inline double call_criterion(const libtree_plugin *plugin, const double *sums, int64_t count, double weight) {
	return plugin->criterion(plugin->context, sums, count, weight);
}

static inline int call_callback(const libtree_plugin *plugin, int64_t done, int64_t total, double train_score,
                                double validation_score, int *stop) {
	const libtree_round round = {sizeof round, done, total, train_score, validation_score};
	return plugin->callback(plugin->context, &round, stop);
}
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/libtree-ml/libtree/libtree"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// A cPlugin is a libtree_plugin as package plugin's interfaces. Only the methods whose functions are set may be called.
type cPlugin struct {
	functions *C.libtree_plugin
	name      string
}

func readPlugin(what string, given *C.libtree_plugin) (cPlugin, error) {
	functions, err := copyStruct(what, given)
	if err != nil {
		return cPlugin{}, err
	}
	if functions.loss == nil && functions.metric == nil && functions.criterion == nil && functions.callback == nil {
		return cPlugin{}, invalid("%s has no loss, metric, criterion or callback", what)
	}
	return cPlugin{functions, C.GoString(functions.name)}, nil
}

// attachPlugins gives one fit the functions of a list of plug-ins.
func attachPlugins(config *libtree.Config, first **C.libtree_plugin, count C.int64_t) error {
	pointers, err := borrow("config.plugins", first, count)
	if err != nil {
		return err
	}
	for i, pointer := range pointers {
		what := fmt.Sprintf("config.plugins[%d]", i)
		p, err := readPlugin(what, pointer)
		if err != nil {
			return err
		}
		has := p.functions
		if has.loss != nil && config.Loss != nil || has.metric != nil && config.Metric != nil ||
			has.criterion != nil && config.Criterion != nil {
			return invalid("%s has a second loss, metric or criterion; a fit takes one of each", what)
		}
		if has.loss != nil {
			config.Loss = p.makeLoss
		}
		if has.metric != nil {
			config.Metric = p
		}
		if has.criterion != nil {
			config.Criterion = p
		}
		if has.callback != nil {
			config.Callbacks = append(config.Callbacks, p)
		}
	}
	return nil
}

func (p cPlugin) makeLoss(fit *plugin.Fit) (plugin.Loss, error) {
	return plugin.LossFunc(func(labels, scores, gradients, hessians []float64) error {
		return p.failure("loss", C.call_loss(p.functions, C.int64_t(len(labels)), C.int64_t(fit.Classes), doubles(labels),
			doubles(fit.Weights), doubles(scores), C.int64_t(fit.Outputs()), doubles(gradients), doubles(hessians)))
	})(fit)
}

// Score implements [plugin.Metric].
func (p cPlugin) Score(rows *plugin.Fit, predictions []float64) (float64, error) {
	var score C.double
	code := C.call_metric(p.functions, C.int64_t(len(rows.Labels)), C.int64_t(rows.Classes), doubles(rows.Labels),
		doubles(rows.Weights), doubles(predictions), C.int64_t(max(rows.Classes, 1)), &score)
	return float64(score), p.failure("metric", code)
}

// Cost implements [plugin.Criterion].
func (p cPlugin) Cost(sums []float64, weight float64) float64 {
	return float64(C.call_criterion(p.functions, doubles(sums), C.int64_t(len(sums)), C.double(weight)))
}

// AfterRound implements [plugin.Callback].
func (p cPlugin) AfterRound(round plugin.Round) (bool, error) {
	var stop C.int
	code := C.call_callback(p.functions, C.int64_t(round.Done), C.int64_t(round.Total), C.double(round.TrainScore),
		C.double(round.ValidationScore), &stop)
	return stop != 0, p.failure("callback", code)
}

func (p cPlugin) failure(function string, code C.int) error {
	switch {
	case code == 0:
		return nil
	case p.name == "":
		return refuse(C.LIBTREE_PLUGIN_ERROR, "the plug-in's %s returned %d", function, code)
	}
	return refuse(C.LIBTREE_PLUGIN_ERROR, "the %s of the plug-in %q returned %d", function, p.name, code)
}

func doubles(values []float64) *C.double { return (*C.double)(unsafe.SliceData(values)) }
