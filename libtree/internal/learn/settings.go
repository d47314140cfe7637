package learn

import (
	"math"
	"math/bits"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/grow"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/param"
)

// maxEstimators bounds the trees of a forest and the rounds of boosting.
const maxEstimators = 1_000_000

// settings holds the parameters of the native learners. Zero stands for none.
type settings struct {
	grow.Limits
	minSamplesLeaf      int
	minImpurityDecrease float64
	maxFeatures         amount
	maxBins             int
	categorical         []int
	seed                int64
	threads             int

	criterion  string
	estimators int
	bootstrap  bool
	maxSamples amount

	loss         string
	learningRate float64
	ridge        float64
}

// Parameters lists what a native learner takes.
func Parameters(learner model.Learner, task model.Task) param.Table {
	return new(settings).table(learner, task)
}

func (s *settings) table(learner model.Learner, task model.Task) param.Table {
	maxLeaves, minSamplesLeaf, maxFeatures := param.None, "1", param.None
	var own param.Table
	switch learner {
	case model.DecisionTree:
		own = param.Table{s.criterionParam(task)}
	case model.RandomForest:
		own, maxFeatures = s.forestParams(task), "1.0"
		if task == model.Classification {
			maxFeatures = "sqrt"
		}
	case model.GradientBoosting:
		own, maxLeaves, minSamplesLeaf = s.boostingParams(task), "31", "20"
	}
	return append(own,
		param.New("max_depth", param.None, param.Int(&s.MaxDepth, 1, param.MaxInt).OrNone(),
			"The most splits between the root and a leaf."),
		param.New("max_leaf_nodes", maxLeaves, param.Int(&s.MaxLeaves, 2, param.MaxInt).OrNone(),
			"The most leaves in a tree. Under this limit the leaf with the highest gain is split first."),
		param.New("min_samples_leaf", minSamplesLeaf, param.Int(&s.minSamplesLeaf, 1, param.MaxInt),
			"The fewest rows in a leaf, whatever their weights."),
		param.New("min_impurity_decrease", "0.0", param.Float(&s.minImpurityDecrease, param.NonNegative),
			"The least gain of a split, over the total weight of the tree's rows."),
		param.New("max_features", maxFeatures, s.maxFeatures.kind("sqrt", "log2"),
			"How many features are drawn for each node: a count, a share, or a function of their number."),
		param.New("max_bins", "255", param.Int(&s.maxBins, 2, bin.MaxBins-1),
			"The most bins for the values of a numeric feature. Above 255 training is slower."),
		param.New("categorical_features", param.None, param.Indices(&s.categorical).OrNone(),
			"The columns whose values are categories, given as whole numbers."),
		param.New("random_state", "0", param.Int(&s.seed, 0, math.MaxInt64).OrNone(),
			"The seed of every random choice; none is the same as 0."),
		param.Threads(&s.threads),
	)
}

func (s *settings) criterionParam(task model.Task) param.Param {
	names := []string{"squared_error"}
	if task == model.Classification {
		names = []string{"gini", "entropy"}
	}
	return param.New("criterion", names[0], param.Choice(&s.criterion, names...), "The impurity that splits lower.")
}

func (s *settings) forestParams(task model.Task) param.Table {
	return param.Table{
		param.New("n_estimators", "100", param.Int(&s.estimators, 1, maxEstimators), "The number of trees."),
		s.criterionParam(task),
		param.New("bootstrap", "true", param.Bool(&s.bootstrap), "Whether each tree draws its rows, with replacement."),
		param.New("max_samples", param.None, s.maxSamples.kind(),
			"How many rows a tree draws on average: a count, or a share of all."),
	}
}

func (s *settings) boostingParams(task model.Task) param.Table {
	loss := "squared_error"
	if task == model.Classification {
		loss = "log_loss"
	}
	rate := param.Range{Words: "a number above 0 and at most 10", Has: func(x float64) bool { return 0 < x && x <= 10 }}
	return param.Table{
		param.New("loss", loss, param.Choice(&s.loss, loss), "The loss that boosting lowers."),
		param.New("n_estimators", "100", param.Int(&s.estimators, 1, maxEstimators),
			"The number of rounds. With more than two classes, a round grows one tree for each."),
		param.New("learning_rate", "0.1", param.Float(&s.learningRate, rate), "The factor on every leaf value."),
		param.New("l2_regularization", "1.0", param.Float(&s.ridge, param.NonNegative), "The L2 penalty on leaf values."),
	}
}

// check holds the settings against each other and the table's shape.
func (s *settings) check(rows, columns int) error {
	switch last := len(s.categorical) - 1; {
	case last >= 0 && s.categorical[last] >= columns:
		return fault.Invalid("categorical_features names column %d, but the columns are 0 to %d", s.categorical[last], columns-1)
	case s.maxFeatures.count > columns:
		return fault.Invalid("max_features is %d, but there are only %d features", s.maxFeatures.count, columns)
	case s.maxSamples.count > rows:
		return fault.Invalid("max_samples is %d, but there are only %d rows", s.maxSamples.count, rows)
	case s.maxSamples != amount{} && !s.bootstrap:
		return fault.Invalid("max_samples needs bootstrap to be true")
	}
	return nil
}

// An amount is part of a whole, given in one of three ways. The zero amount is all of it.
type amount struct {
	count    int
	share    float64
	function string
}

func (a *amount) kind(functions ...string) param.Kind {
	kind := param.Int(&a.count, 1, param.MaxInt).Or(param.Float(&a.share, param.Share))
	if len(functions) > 0 {
		kind = kind.Or(param.Choice(&a.function, functions...))
	}
	return kind.OrNone()
}

// of rounds down, as scikit-learn does, but never to nothing.
func (a *amount) of(whole int) int {
	switch {
	case a.count > 0:
		return a.count
	case a.share > 0:
		return max(1, int(a.share*float64(whole)))
	case a.function == "sqrt":
		return int(math.Sqrt(float64(whole)))
	case a.function == "log2":
		return max(1, bits.Len(uint(whole))-1)
	default:
		return whole
	}
}
