// Package learn trains decision trees, random forests and gradient boosting under native rules.
package learn

import (
	"context"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/dataset"
	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/memory"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
	"github.com/libtree-ml/libtree/libtree/internal/table"
)

// fit is what the learners share while they train.
type fit struct {
	*dataset.Job
	settings
	team   *parallel.Team
	budget memory.Budget
	model  *model.Model

	// rows lists the rows that have weight. The others take no part at all.
	rows    []uint32
	classes []uint16 // of each row, in classification
	bins    *bin.Matrix
}

// Train fits a model.
func Train(ctx context.Context, job *dataset.Job) (*model.Model, error) {
	f := &fit{Job: job, model: &model.Model{Learner: job.Learner, Task: job.Task}}
	var err error
	if f.model.Params, err = f.table(job.Learner, job.Task).Apply(job.Params); err != nil {
		return nil, err
	}
	if job.Data.Partitions != nil || job.Data.Validation != nil {
		return nil, fault.Invalid("partitions and a validation mask apply only under Spark's rules")
	}
	if err := f.check(job.Data.Table.Rows(), job.Data.Table.Columns()); err != nil {
		return nil, err
	}

	f.team = parallel.NewTeam(ctx, f.threads)
	defer f.team.Close()
	train := f.forest
	if job.Learner == model.GradientBoosting {
		train = f.boost
	}
	for _, step := range []func() error{f.selectRows, f.findClasses, f.binFeatures, train} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return f.model, nil
}

func (f *fit) selectRows() error {
	const bytesPerRow = 32 // what any learner keeps; each claims the rest itself
	if err := f.budget.Claim(int64(len(f.Data.Labels))*bytesPerRow, "the labels in fixed point"); err != nil {
		return err
	}
	f.rows = make([]uint32, 0, len(f.Data.Labels))
	for row := range f.Data.Labels {
		if f.Data.Weight(row) > 0 {
			f.rows = append(f.rows, uint32(row))
		}
	}
	return nil
}

func (f *fit) binFeatures() error {
	options := bin.Options{MaxBins: f.maxBins, Categorical: f.categorical, Rows: f.rows, Weights: f.Data.Weights}
	if err := bin.ClaimChoosing(&f.budget, f.Data.Table); err != nil {
		return err
	}
	features, err := bin.Choose(f.team, f.Data.Table, options)
	if err != nil {
		return err
	}
	if f.bins, err = bin.Apply(f.team, bin.Input{Tables: []table.Table{f.Data.Table}, Features: features, MinSparseRows: f.minSamplesLeaf}, &f.budget); err != nil {
		return err
	}
	f.model.Features = make([]model.Feature, len(features))
	for i := range features {
		f.model.Features[i] = model.Feature{Categories: features[i].Categories, Complete: !f.bins.HasMissing(i)}
		if f.Data.FeatureNames != nil {
			f.model.Features[i].Name = f.Data.FeatureNames[i]
		}
	}
	return nil
}

// totalWeight adds up the rows' weights.
func (f *fit) totalWeight() float64 {
	var total float64
	for _, row := range f.rows {
		total += f.Data.Weight(int(row))
	}
	return total
}

// eachTree grows n trees side by side, one to a worker. Trees that would leave most workers idle at the end get the whole
// team in turn.
func eachTree(team *parallel.Team, n int, grow parallel.Task) error {
	sideBySide := n
	if rest := n % team.Size(); rest <= team.Size()/2 {
		sideBySide -= rest
	}
	if err := team.Each(sideBySide, grow); err != nil {
		return err
	}
	return inTurn(team, sideBySide, n, grow)
}

// inTurn grows trees first to last-1, each with the whole team.
func inTurn(team *parallel.Team, first, last int, grow parallel.Task) error {
	for i := first; i < last; i++ {
		if err := grow(team, i); err != nil {
			return err
		}
	}
	return nil
}
