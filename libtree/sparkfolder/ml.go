package sparkfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

const (
	mlPackage = "org.apache.spark.ml."
	// mlVersion is the first Spark with the layout that is written here. Spark's reader goes by it.
	mlVersion = "3.0.0"
	mlRootID  = 0 // and the others follow in pre-order
	// absent fills the fields that a leaf or a continuous split has no use for.
	absent = -1
)

type mlMetadata struct {
	Class           string                     `json:"class"`
	Timestamp       int64                      `json:"timestamp"` // left at 0, so that a model always gives the same folder
	SparkVersion    string                     `json:"sparkVersion"`
	UID             string                     `json:"uid"`
	ParamMap        map[string]json.RawMessage `json:"paramMap"`
	DefaultParamMap map[string]json.RawMessage `json:"defaultParamMap"`
	NumFeatures     int                        `json:"numFeatures,omitempty"`
	NumClasses      int                        `json:"numClasses,omitempty"`
	NumTrees        int                        `json:"numTrees,omitempty"`
}

// mlNode is a row of a single tree's table.
type mlNode struct {
	ID            int32     `parquet:"id"`
	Prediction    float64   `parquet:"prediction"`
	Impurity      float64   `parquet:"impurity"`
	ImpurityStats []float64 `parquet:"impurityStats,list,optional"`
	RawCount      int64     `parquet:"rawCount"`
	Gain          float64   `parquet:"gain"`
	LeftChild     int32     `parquet:"leftChild"`
	RightChild    int32     `parquet:"rightChild"`
	Split         *mlSplit  `parquet:"split"`
}

type mlSplit struct {
	FeatureIndex              int32     `parquet:"featureIndex"`
	LeftCategoriesOrThreshold []float64 `parquet:"leftCategoriesOrThreshold,list,optional"`
	NumCategories             int32     `parquet:"numCategories"`
}

// mlEnsembleNode is a row of an ensemble's table of nodes.
type mlEnsembleNode struct {
	TreeID int32   `parquet:"treeID"`
	Node   *mlNode `parquet:"nodeData"`
}

// mlTree is a row of an ensemble's table of trees.
type mlTree struct {
	TreeID   int32   `parquet:"treeID"`
	Metadata string  `parquet:"metadata,optional"`
	Weight   float64 `parquet:"weights"`
}

// mlTreeTuple is mlTree as Spark 4 names its columns.
type mlTreeTuple struct {
	TreeID   int32   `parquet:"_1"`
	Metadata string  `parquet:"_2,optional"`
	Weight   float64 `parquet:"_3"`
}

func mlClass(learner model.Learner, task model.Task) string {
	_, name := model.SparkNames(learner, task)
	return mlPackage + strings.ToLower(mllibAlgos[task]) + "." + name
}

func mlKind(class string) (learner model.Learner, task model.Task, known bool) {
	for learner := range model.GradientBoosting + 1 {
		for task := range model.Classification + 1 {
			if mlClass(learner, task) == class {
				return learner, task, true
			}
		}
	}
	return 0, 0, false
}

func readML(folder string, meta *metadata) (model.SparkSpec, error) {
	spec, trees, err := readMLMetadata(meta)
	if err != nil {
		return spec, err
	}
	table, tablePath := newNodeTable(), filepath.Join(folder, nodesFolder)
	add := func(path string, tree int32, row *mlNode) error {
		if row == nil {
			return fmt.Errorf("a node of tree %d is null", tree)
		}
		n, err := row.stored(path, table.arities)
		if err != nil {
			return fmt.Errorf("node %d of tree %d: %w", row.ID, tree, err)
		}
		return table.add(nodeID{tree, row.ID}, n)
	}
	if spec.Learner == model.DecisionTree {
		err = readTable(tablePath, func(path string, row *mlNode) error { return add(path, 0, row) })
	} else {
		err = readTable(tablePath, func(path string, row *mlEnsembleNode) error { return add(path, row.TreeID, row.Node) })
	}
	if err != nil {
		return spec, err
	}
	spec.Arities = table.arities
	if spec.Roots, err = table.link(tablePath, trees, mlRootID); err == nil && spec.Learner == model.GradientBoosting {
		spec.TreeWeights, err = readTreeWeights(filepath.Join(folder, treesFolder), trees)
	}
	return spec, err
}

func readMLMetadata(meta *metadata) (spec model.SparkSpec, trees int, err error) {
	learner, task, known := mlKind(meta.class)
	if !known {
		return spec, 0, meta.foreign()
	}
	var content mlMetadata
	if err := meta.decode(&content); err != nil {
		return spec, 0, err
	}
	params := decodeParams(content.DefaultParamMap, content.ParamMap)
	if learner == model.GradientBoosting {
		params["impurity"] = "variance" // old classifiers wrongly say gini (SPARK-25959)
	}
	spec = model.SparkSpec{
		Learner: learner, Task: task, Rules: model.SparkML, UID: content.UID,
		Features: content.NumFeatures, Classes: content.NumClasses, Impurity: strings.ToLower(params["impurity"]),
	}
	for name, value := range params {
		spec.Params = append(spec.Params, model.Param{Name: name, Value: value})
	}
	if trees = content.NumTrees; learner == model.DecisionTree {
		trees = 1
	}
	switch {
	case !slices.Contains([]string{"gini", "entropy", "variance"}, spec.Impurity):
		err = damaged(meta.path, "its impurity is %q, not gini, entropy or variance", spec.Impurity)
	case spec.Features < 1 || spec.Features > model.MaxFeatures:
		err = damaged(meta.path, "its numFeatures is %d; it may be 1 to %d", spec.Features, model.MaxFeatures)
	case trees < 1 || trees > model.MaxTrees:
		err = damaged(meta.path, "its numTrees is %d; it may be 1 to %d", trees, model.MaxTrees)
	}
	return spec, trees, err
}

// stored also notes the arity of the split's feature.
func (r *mlNode) stored(path string, arities map[int]int) (*storedNode, error) {
	if len(r.ImpurityStats) == 0 {
		return nil, errors.New("it has no impurityStats")
	}
	n := &storedNode{path: path, leaf: r.LeftChild == absent && r.RightChild == absent, left: r.LeftChild, right: r.RightChild}
	n.node = model.SparkNode{Prediction: r.Prediction, Impurity: r.Impurity, Stats: r.ImpurityStats, Count: r.RawCount}
	if n.leaf {
		return n, nil
	}
	if r.Split == nil {
		return nil, errors.New("it has children but no split")
	}
	feature, arity, values := int(r.Split.FeatureIndex), int(r.Split.NumCategories), r.Split.LeftCategoriesOrThreshold
	n.node.Feature, n.node.Gain = feature, r.Gain
	if arity == absent {
		if len(values) != 1 {
			return nil, fmt.Errorf("it has %d thresholds", len(values))
		}
		n.node.Threshold = values[0]
		return n, nil
	}
	if other, seen := arities[feature]; seen && other != arity {
		return nil, fmt.Errorf("it gives feature %d %d categories, but another node gives it %d", feature, arity, other)
	}
	arities[feature] = arity
	codes, err := categoryCodes(values)
	slices.Sort(codes)
	n.node.LeftCategories = codes
	return n, err
}

func readTreeWeights(folder string, trees int) ([]float64, error) {
	weights, seen, found := make([]float64, trees), make([]bool, trees), 0
	add := func(_ string, row *mlTree) error {
		if row.TreeID < 0 || int(row.TreeID) >= trees || seen[row.TreeID] {
			return fmt.Errorf("tree %d is there twice, or is not among the %d trees", row.TreeID, trees)
		}
		weights[row.TreeID], seen[row.TreeID] = row.Weight, true
		found++
		return nil
	}
	err := readTable(folder, add)
	if err != nil && found == 0 {
		if readTable(folder, func(path string, row *mlTreeTuple) error { return add(path, (*mlTree)(row)) }) == nil {
			err = nil
		}
	}
	if err == nil && found != trees {
		err = damaged(folder, "it has the weights of %d trees, not of %d", found, trees)
	}
	return weights, err
}

func writeML(files folderFiles, m *model.Model) error {
	content := describeML(m, m.Learner, m.Task, m.Spark.UID)
	content.NumFeatures = len(m.Features)
	if m.HasClassTrees() {
		content.NumClasses = len(m.Classes)
	}
	if m.Learner != model.DecisionTree {
		content.NumTrees = len(m.Trees)
	}
	if err := files.addMetadata(content); err != nil {
		return err
	}
	if m.Learner == model.DecisionTree {
		return addTable(files, nodesFolder, newMLNodes(m, &m.Trees[0]))
	}

	treeTask, treePrefix := model.Regression, "dtr"
	if m.HasClassTrees() {
		treeTask, treePrefix = model.Classification, "dtc"
	}
	var (
		trees []mlTree
		nodes []mlEnsembleNode
	)
	for i := range m.Trees {
		line, err := json.Marshal(describeML(m, model.DecisionTree, treeTask, fmt.Sprintf("%s_%012x", treePrefix, i)))
		if err != nil {
			return fault.Invalid("Spark cannot express the metadata of tree %d: %v", i, err)
		}
		trees = append(trees, mlTree{int32(i), string(line), m.Trees[i].Weight()})
		for _, n := range newMLNodes(m, &m.Trees[i]) {
			nodes = append(nodes, mlEnsembleNode{int32(i), &n})
		}
	}
	return errors.Join(addTable(files, treesFolder, trees), addTable(files, nodesFolder, nodes))
}

// describeML gives the part of the metadata that a model and each tree within it have alike.
func describeML(m *model.Model, learner model.Learner, task model.Task, uid string) mlMetadata {
	return mlMetadata{
		Class: mlClass(learner, task), SparkVersion: mlVersion, UID: uid,
		ParamMap: encodeParams(m, learner, task), DefaultParamMap: map[string]json.RawMessage{},
	}
}

func newMLNodes(m *model.Model, t *model.Tree) []mlNode {
	root := t.SparkRoot()
	ids := make(map[*model.SparkNode]int32, t.Nodes())
	for n := range root.PreOrder {
		ids[n] = int32(len(ids))
	}
	rows := make([]mlNode, 0, t.Nodes())
	for n := range root.PreOrder {
		row := mlNode{
			ID: ids[n], Prediction: n.Prediction, Impurity: n.Impurity, ImpurityStats: n.Stats, RawCount: n.Count,
			Gain: absent, LeftChild: absent, RightChild: absent, Split: &mlSplit{absent, []float64{}, absent},
		}
		if !n.IsLeaf() {
			row.Gain, row.LeftChild, row.RightChild = n.Gain, ids[n.Left], ids[n.Right]
			row.Split = &mlSplit{int32(n.Feature), []float64{n.Threshold}, absent}
		}
		if n.LeftCategories != nil {
			row.Split.LeftCategoriesOrThreshold = categoryValues(n.LeftCategories)
			row.Split.NumCategories = int32(len(m.Features[n.Feature].Categories))
		}
		rows = append(rows, row)
	}
	return rows
}
