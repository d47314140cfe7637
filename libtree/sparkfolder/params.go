package sparkfolder

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/text"
)

// A kindSet has a bit for each of ml's six kinds of model.
type kindSet uint8

const (
	treeRegressor kindSet = 1 << iota
	treeClassifier
	forestRegressor
	forestClassifier
	boostedRegressor
	boostedClassifier

	forests     = forestRegressor | forestClassifier
	boosted     = boostedRegressor | boostedClassifier
	classifiers = treeClassifier | forestClassifier | boostedClassifier
	allKinds    = treeRegressor | treeClassifier | forests | boosted
)

func kindOf(learner model.Learner, task model.Task) kindSet { return 1 << (2*int(learner) + int(task)) }

// mlParams lists the parameters that go into a folder: those that Spark 3.0 knows, since an unknown name fails its load.
var mlParams = map[string]struct {
	kinds kindSet
	parse func(string) (any, error)
}{
	"featuresCol":              {allKinds, parseText},
	"labelCol":                 {allKinds, parseText},
	"predictionCol":            {allKinds, parseText},
	"leafCol":                  {allKinds, parseText},
	"weightCol":                {allKinds, parseText},
	"seed":                     {allKinds, parseInteger},
	"maxDepth":                 {allKinds, parseInteger},
	"maxBins":                  {allKinds, parseInteger},
	"minInstancesPerNode":      {allKinds, parseInteger},
	"minWeightFractionPerNode": {allKinds, parseNumber},
	"minInfoGain":              {allKinds, parseNumber},
	"maxMemoryInMB":            {allKinds, parseInteger},
	"cacheNodeIds":             {allKinds, parseBool},
	"checkpointInterval":       {allKinds, parseInteger},
	"probabilityCol":           {classifiers, parseText},
	"rawPredictionCol":         {classifiers, parseText},
	"varianceCol":              {treeRegressor, parseText},
	"subsamplingRate":          {forests | boosted, parseNumber},
	"featureSubsetStrategy":    {forests | boosted, parseText},
	"bootstrap":                {forests, parseBool},
	"maxIter":                  {boosted, parseInteger},
	"stepSize":                 {boosted, parseNumber},
	"lossType":                 {boosted, parseText},
	"validationTol":            {boosted, parseNumber},
	"validationIndicatorCol":   {boosted, parseText},
}

func parseText(s string) (any, error)    { return s, nil }
func parseBool(s string) (any, error)    { return strconv.ParseBool(s) }
func parseInteger(s string) (any, error) { return strconv.ParseInt(s, 10, 64) }
func parseNumber(s string) (any, error) {
	value, err := strconv.ParseFloat(s, 64)
	return double(value), err
}

// A double always has a point or an exponent in JSON. Spark does not take a whole number for a Double parameter.
type double float64

func (d double) MarshalJSON() ([]byte, error) { return []byte(text.JavaDouble(float64(d))), nil }

// encodeParams gives the parameters of the model itself, or of a tree within it. Spark fills in its defaults for the rest.
func encodeParams(m *model.Model, learner model.Learner, task model.Task) map[string]json.RawMessage {
	params := map[string]json.RawMessage{}
	set := func(name string, value any) {
		if encoded, err := json.Marshal(value); err == nil {
			params[name] = encoded
		}
	}
	for _, p := range m.Params {
		if known := mlParams[p.Name]; known.kinds&kindOf(learner, task) != 0 {
			if value, err := known.parse(p.Value); err == nil {
				set(p.Name, value)
			}
		}
	}

	// These three change how Spark reads or scores the trees.
	set("impurity", m.Spark.Impurity)
	if learner == model.RandomForest {
		set("numTrees", len(m.Trees))
	}
	if learner == m.Learner && len(m.Spark.Thresholds) > 0 {
		thresholds := make([]double, len(m.Spark.Thresholds))
		for i, threshold := range m.Spark.Thresholds {
			thresholds[i] = double(threshold)
		}
		set("thresholds", thresholds)
	}
	return params
}

// decodeParams turns JSON values into a model's text, where a list has commas and no brackets. Later maps override earlier.
func decodeParams(maps ...map[string]json.RawMessage) map[string]string {
	params := map[string]string{}
	for _, encoded := range maps {
		for name, raw := range encoded {
			var value string
			if json.Unmarshal(raw, &value) != nil {
				value = strings.Trim(string(raw), "[]")
			}
			params[name] = value
		}
	}
	return params
}
