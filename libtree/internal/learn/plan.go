package learn

import (
	"math"
	"strconv"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/portable"
	"github.com/libtree-ml/libtree/libtree/plugin"
)

// plan settles the parameters of boosting that were left to auto.
func (f *fit) plan() error {
	if f.Learner != model.GradientBoosting {
		return nil
	}
	choose := func(name string, set func()) {
		if f.model.Param(name) == auto {
			set()
		}
	}
	f.catPrior = categoryPrior
	if f.estimators > 0 {
		choose("learning_rate", func() { f.learningRate = 0.1 })
		choose("max_leaf_nodes", func() { f.MaxLeaves = 31 })
		choose("min_samples_leaf", func() { f.minSamplesLeaf = 20 })
		choose("l2_regularization", func() { f.ridge = 1 })
		choose("subsample", func() { f.subsample = 1 })
		choose("n_iter_no_change", func() { f.patience = 10 })
		return nil
	}
	rows := float64(len(f.rows))
	choose("learning_rate", func() { f.learningRate = 0.03 })
	choose("max_leaf_nodes", func() { f.MaxLeaves = 31 })
	choose("min_samples_leaf", func() { f.minSamplesLeaf = int(min(10, 1+rows/20)) })
	choose("l2_regularization", func() { f.ridge = 1 })
	choose("subsample", func() { f.subsample = 0.7 })
	choose("max_features", func() { f.maxFeatures.share = 0.5 })
	choose("n_iter_no_change", func() { f.patience = int(math.Ceil(max(10, 2/f.learningRate))) })
	f.smoothing, f.noise, f.extra, f.catPrior = 0, 0, 0, 10
	f.estimators = 1500
	f.probing = f.validationRows == nil && f.earlyStopping == auto && f.Start == nil && len(f.rows) >= 50
	if !f.probing && f.validationRows == nil {
		f.estimators = int(math.Ceil(10 / f.learningRate))
	}
	return nil
}

func (f *fit) recordPlan() {
	f.record("n_iter_no_change", strconv.Itoa(f.patience))
}

func (b *booster) probe() error {
	folds := int(min(4, math.Ceil(3000/(float64(len(b.rows))/4))))
	speed := 4.0
	recipe := b.recipe
	recipe.learningRate = min(0.3, speed*b.learningRate)
	runs := make([]*run, folds)
	for fold := range runs {
		kept, held := b.holdOut(fold, 0.25)
		var err error
		if runs[fold], err = b.newRun(recipe, kept, held, portable.Key(b.seed).Child(-2-fold)); err != nil {
			return err
		}
	}
	best := newPlateau(int(2/recipe.learningRate), 0)
	scores := make([]float64, folds)
	for round := 0; float64(round)*recipe.learningRate < float64(b.estimators)*b.learningRate; round++ {
		err := eachTree(b.team, folds, func(team *parallel.Team, fold int) (err error) {
			if _, err = runs[fold].round(team, round); err == nil {
				scores[fold], err = runs[fold].score(team, runs[fold].validation)
			}
			return err
		})
		if err != nil {
			return err
		}
		var sum float64
		for _, score := range scores {
			sum += score
		}
		if stop, _ := best.AfterRound(plugin.Round{Done: round + 1, ValidationScore: sum}); stop {
			break
		}
	}
	b.estimators = min(b.estimators, int(math.Ceil(1.3*float64(best.bestRound)*recipe.learningRate/b.learningRate)))
	return nil
}
