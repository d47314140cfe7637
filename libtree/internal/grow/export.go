package grow

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/split"
)

// Export writes the grown tree as a model's, with width values in each leaf. It calls fill on the leaves from left to right,
// to set their values and tell their weight.
func (t *Tree[S]) Export(width int, fill func(leaf *Node[S], values []float64) (weight float64)) (model.Tree, error) {
	const bytesPerSplitAndLeaf = 44
	splits := t.countSplits()
	if err := t.budget.Claim(int64(splits+1)*int64(bytesPerSplitAndLeaf+8*width), "the trees grown so far"); err != nil {
		return model.Tree{}, err
	}
	tree := model.Tree{
		Splits:  make([]model.Split, 0, splits),
		Gains:   make([]float64, 0, splits),
		Values:  make([]float64, (splits+1)*width),
		Width:   width,
		Weights: make([]float64, 0, splits+1),
		Counts:  make([]uint32, 0, splits+1),
	}

	type visit struct {
		node *Node[S]
		link *model.Node // from the parent
	}
	for pending := []visit{{&t.Root, new(model.Node)}}; len(pending) > 0; {
		next := pop(&pending)
		if node := next.node; node.IsLeaf() {
			leaf := len(tree.Counts)
			*next.link = model.LeafNode(leaf)
			tree.Weights = append(tree.Weights, fill(node, tree.Values[leaf*width:][:width]))
			tree.Counts = append(tree.Counts, uint32(node.Size()))
		} else {
			*next.link = model.Node(len(tree.Splits))
			added := appendSplit(&tree, &node.Split, &t.bins.Features[node.Split.Feature])
			pending = append(pending, visit{&node.Children[1], &added.Right}, visit{&node.Children[0], &added.Left})
		}
	}
	return tree, nil
}

func (t *Tree[S]) countSplits() int {
	var splits int
	for pending := []*Node[S]{&t.Root}; len(pending) > 0; {
		if node := pop(&pending); !node.IsLeaf() {
			splits++
			pending = append(pending, &node.Children[0], &node.Children[1])
		}
	}
	return splits
}

// appendSplit restates a split in terms of values and not bins.
func appendSplit(tree *model.Tree, s *split.Split, feature *bin.Feature) *model.Split {
	added := model.Split{Feature: s.Feature}
	switch {
	case feature.IsCategorical():
		added.Route = model.SetRoute(len(tree.Sets))
		categories := len(feature.Categories)
		tree.Sets = append(tree.Sets, s.Set[:model.SetWords(categories)]...)
		tree.Sets[len(tree.Sets)-1] &= math.MaxUint64 >> (-categories & 63) // drops the bin of missing values
	case int(s.Bin) < len(feature.Thresholds):
		added.Threshold = feature.Thresholds[s.Bin]
	default:
		added.Threshold = math.Inf(1)
	}
	if s.MissingLeft {
		added.Route |= model.MissingLeft
	}
	tree.Splits, tree.Gains = append(tree.Splits, added), append(tree.Gains, s.Gain)
	return &tree.Splits[len(tree.Splits)-1]
}
