package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/modelfile/modelpb"
)

// A node's code is leafCode, or one more than its feature and flags.
const (
	leafCode        = 0
	missingLeftFlag = 1
	categoricalFlag = 2
	flagBits        = 2
)

func encodeTree(m *model.Model, t *model.Tree) *modelpb.Tree {
	message := &modelpb.Tree{
		Nodes:      make([]uint32, 0, t.Nodes()),
		Thresholds: make([]float64, 0, len(t.Splits)),
		Gains:      t.Gains,
		Values:     encodeNumbers(t.Values),
		Width:      uint32(t.Width),
		Output:     uint32(t.Output),
		Weights:    encodeNumbers(t.Weights),
		Counts:     t.Counts,
	}
	for n := range t.PreOrder {
		if n.IsLeaf() {
			message.Nodes = append(message.Nodes, leafCode)
			continue
		}
		s := &t.Splits[n]
		code := uint32(s.Feature) << flagBits
		if s.SendsMissingLeft() {
			code |= missingLeftFlag
		}
		if s.IsCategorical() {
			code |= categoricalFlag
			message.Sets = append(message.Sets, m.Set(t, s)...)
		} else {
			message.Thresholds = append(message.Thresholds, s.Threshold)
		}
		message.Nodes = append(message.Nodes, code+1)
	}
	if t.Spark != nil {
		message.Spark = encodeSparkTree(t.Spark)
	}
	return message
}

// decodeTree checks only what it relies on itself, and leaves the rest to the model's validation.
func decodeTree(m *model.Model, message *modelpb.Tree) (model.Tree, error) {
	t := model.Tree{
		Gains: message.Gains, Sets: message.Sets, Counts: message.Counts,
		Width: int(message.Width), Output: int(message.Output),
	}
	var err error
	if t.Splits, err = decodeSplits(m, message); err != nil {
		return t, err
	}
	err = cmp.Or(decodeNumbers(&t.Values, message.Values, "leaf values"), decodeNumbers(&t.Weights, message.Weights, "leaf weights"))
	if err == nil && message.Spark != nil {
		t.Spark, err = decodeSparkTree(m, &t, message.Spark)
	}
	return t, err
}

func decodeSplits(m *model.Model, message *modelpb.Tree) ([]model.Split, error) {
	var linker model.Linker
	if splits := len(message.Nodes) / 2; splits > 0 {
		linker.Splits = make([]model.Split, 0, splits)
	}
	thresholds, words := 0, 0
	for i, code := range message.Nodes {
		if linker.Done() {
			return nil, fmt.Errorf("node %d comes after the last leaf", i)
		}
		if code == leafCode {
			linker.AddLeaf()
			continue
		}
		code--
		s := model.Split{Feature: int32(code >> flagBits)}
		switch {
		case int(s.Feature) >= len(m.Features):
			return nil, fmt.Errorf("node %d splits on feature %d, but there are %d features", i, s.Feature, len(m.Features))
		case code&categoricalFlag != 0:
			s.Route = model.SetRoute(words)
			if words += model.SetWords(len(m.Features[s.Feature].Categories)); words > len(message.Sets) {
				return nil, fmt.Errorf("node %d has no set of categories", i)
			}
		case thresholds == len(message.Thresholds):
			return nil, fmt.Errorf("node %d has no threshold", i)
		default:
			s.Threshold = message.Thresholds[thresholds]
			thresholds++
		}
		if code&missingLeftFlag != 0 {
			s.Route |= model.MissingLeft
		}
		linker.AddSplit(s)
	}
	if !linker.Done() {
		return nil, errors.New("its nodes end before its last leaf")
	}
	if thresholds != len(message.Thresholds) || words != len(message.Sets) {
		return nil, errors.New("it has more thresholds or sets than splits")
	}
	return linker.Splits, nil
}

func encodeSparkTree(kept *model.SparkTree) *modelpb.SparkTree {
	message := &modelpb.SparkTree{
		Weight:        kept.Weight,
		Predictions:   encodeNumbers(kept.Predictions),
		Impurities:    encodeNumbers(kept.Impurities),
		Probabilities: encodeNumbers(kept.Probabilities),
		Counts:        kept.Counts,
		Stats:         encodeNumbers(kept.Stats),
		Gains:         kept.Gains,
	}
	for _, categories := range kept.LeftCategories {
		for _, category := range categories {
			message.LeftCategories = append(message.LeftCategories, uint32(category))
		}
	}
	return message
}

func decodeSparkTree(m *model.Model, t *model.Tree, message *modelpb.SparkTree) (*model.SparkTree, error) {
	kept := &model.SparkTree{Weight: message.Weight, Counts: message.Counts, Gains: message.Gains}
	listed := message.LeftCategories
	for i := range t.Splits {
		var categories []int
		if s := &t.Splits[i]; s.IsCategorical() {
			members := 0
			for _, word := range m.Set(t, s) {
				members += bits.OnesCount64(word)
			}
			if members > len(listed) {
				return nil, fmt.Errorf("split %d has no list of categories", i)
			}
			categories = make([]int, members)
			for j := range categories {
				categories[j] = int(listed[j])
			}
			listed = listed[members:]
		}
		kept.LeftCategories = append(kept.LeftCategories, categories)
	}
	if len(listed) > 0 {
		return nil, errors.New("it lists more categories than its sets have")
	}
	return kept, cmp.Or(
		decodeNumbers(&kept.Predictions, message.Predictions, "node predictions"),
		decodeNumbers(&kept.Impurities, message.Impurities, "node impurities"),
		decodeNumbers(&kept.Probabilities, message.Probabilities, "node probabilities"),
		decodeNumbers(&kept.Stats, message.Stats, "node statistics"))
}
