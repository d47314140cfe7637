package sparkfolder

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
	"github.com/libtree-ml/libtree/libtree/internal/model"
)

const (
	mllibPackage = "org.apache.spark.mllib."
	mllibVersion = "1.0"
	mllibRootID  = 1 // the children of node i are 2i and 2i+1
	// mllibMaxDepth is the most that those ids allow in 32 bits.
	mllibMaxDepth = 30

	continuousFeature  = 0
	categoricalFeature = 1
)

// mllibClasses is indexed by learner, and mllibAlgos by task.
var (
	mllibClasses = []string{
		model.DecisionTree:     mllibPackage + "tree.DecisionTreeModel",
		model.RandomForest:     mllibPackage + "tree.model.RandomForestModel",
		model.GradientBoosting: mllibPackage + "tree.model.GradientBoostedTreesModel",
	}
	mllibAlgos = []string{model.Regression: "Regression", model.Classification: "Classification"}
)

type mllibMetadata struct {
	Class   string `json:"class"`
	Version string `json:"version"`
	// A single tree has these two, and an ensemble the third.
	Algo     string        `json:"algo,omitempty"`
	NumNodes int           `json:"numNodes,omitempty"`
	Ensemble mllibEnsemble `json:"metadata,omitzero"`
}

type mllibEnsemble struct {
	Algo              string    `json:"algo"`
	TreeAlgo          string    `json:"treeAlgo"`
	CombiningStrategy string    `json:"combiningStrategy"`
	TreeWeights       []float64 `json:"treeWeights"`
}

// mllibRow is read by position, so the order of its fields matters. The last four are null in a leaf.
type mllibRow struct {
	TreeID   int32         `parquet:"treeId"`
	NodeID   int32         `parquet:"nodeId"`
	Predict  *mllibPredict `parquet:"predict"`
	Impurity float64       `parquet:"impurity"`
	IsLeaf   bool          `parquet:"isLeaf"`
	Split    *mllibSplit   `parquet:"split"`
	Left     *int32        `parquet:"leftNodeId"`
	Right    *int32        `parquet:"rightNodeId"`
	InfoGain *float64      `parquet:"infoGain"`
}

type mllibPredict struct {
	Predict float64 `parquet:"predict"`
	Prob    float64 `parquet:"prob"`
}

type mllibSplit struct {
	Feature     int32     `parquet:"feature"`
	Threshold   float64   `parquet:"threshold"`
	FeatureType int32     `parquet:"featureType"`
	Categories  []float64 `parquet:"categories,list,optional"`
}

func readMLlib(folder string, meta *metadata) (model.SparkSpec, error) {
	spec, nodes, err := readMLlibMetadata(meta)
	if err != nil {
		return spec, err
	}
	table, tablePath := newNodeTable(), filepath.Join(folder, nodesFolder)
	highest := 1.0 // the highest class that is predicted stands in for the number of classes, which is not recorded
	err = readTable(tablePath, func(path string, row *mllibRow) error {
		n, err := row.stored(path, table.arities)
		if err != nil {
			return fmt.Errorf("node %d of tree %d: %w", row.NodeID, row.TreeID, err)
		}
		if n.node.Prediction > highest {
			highest = min(n.node.Prediction, model.MaxClasses)
		}
		return table.add(nodeID{row.TreeID, row.NodeID}, n)
	})
	if err != nil {
		return spec, err
	}
	if spec.Learner == model.DecisionTree && len(table.nodes) != nodes {
		return spec, damaged(meta.path, "it counts %d nodes, but %s has %d", nodes, tablePath, len(table.nodes))
	}
	spec.Classes, spec.Arities = int(highest)+1, table.arities
	spec.Roots, err = table.link(tablePath, len(spec.TreeWeights), mllibRootID)
	return spec, err
}

func readMLlibMetadata(meta *metadata) (spec model.SparkSpec, nodes int, err error) {
	learner := slices.Index(mllibClasses, meta.class)
	if learner < 0 {
		return spec, 0, meta.foreign()
	}
	var content mllibMetadata
	if err := meta.decode(&content); err != nil {
		return spec, 0, err
	}
	spec = model.SparkSpec{Learner: model.Learner(learner), Rules: model.SparkMLlib}
	algo, weights := content.Ensemble.Algo, content.Ensemble.TreeWeights
	if spec.Learner == model.DecisionTree {
		algo, weights = content.Algo, []float64{1}
	}
	spec.Task, spec.TreeWeights = model.Task(slices.Index(mllibAlgos, algo)), weights
	switch {
	case content.Version != mllibVersion:
		err = damaged(meta.path, "its version is %q, not %q", content.Version, mllibVersion)
	case spec.Task < 0:
		err = damaged(meta.path, "its algo is %q, which is none of %q", algo, mllibAlgos)
	case len(weights) == 0:
		err = damaged(meta.path, "it has no treeWeights")
	case spec.Learner == model.RandomForest && (slices.Min(weights) != 1 || slices.Max(weights) != 1):
		err = damaged(meta.path, "the treeWeights of a forest must all be 1")
	}
	return spec, content.NumNodes, err
}

// stored also raises the feature's arity, which is not recorded, to take in the split's categories.
func (r *mllibRow) stored(path string, arities map[int]int) (*storedNode, error) {
	if r.Predict == nil {
		return nil, errors.New("it has no prediction")
	}
	n := &storedNode{path: path, leaf: r.IsLeaf}
	n.node = model.SparkNode{Prediction: r.Predict.Predict, Probability: r.Predict.Prob, Impurity: r.Impurity}
	if r.IsLeaf {
		return n, nil
	}
	if r.Split == nil || r.Left == nil || r.Right == nil || r.InfoGain == nil {
		return nil, errors.New("it is no leaf, but lacks its split, a child or its gain")
	}
	feature := int(r.Split.Feature)
	n.left, n.right = *r.Left, *r.Right
	n.node.Feature, n.node.Threshold, n.node.Gain = feature, r.Split.Threshold, *r.InfoGain
	switch r.Split.FeatureType {
	case continuousFeature:
		return n, nil
	case categoricalFeature:
		codes, err := categoryCodes(r.Split.Categories)
		n.node.LeftCategories = codes
		arities[feature] = max(arities[feature], 1)
		for _, code := range codes {
			arities[feature] = max(arities[feature], code+1)
		}
		return n, err
	}
	return nil, fmt.Errorf("its featureType is %d, not 0 or 1", r.Split.FeatureType)
}

func writeMLlib(files folderFiles, m *model.Model) error {
	if err := files.addMetadata(describeMLlib(m)); err != nil {
		return err
	}
	var rows []mllibRow
	for i := range m.Trees {
		if depth := m.Trees[i].Depth(); depth > mllibMaxDepth {
			return fault.Invalid("Spark cannot express this model: tree %d has depth %d, and mllib stops at %d", i, depth, mllibMaxDepth)
		}
		root := m.Trees[i].SparkRoot()
		ids := map[*model.SparkNode]int32{root: mllibRootID}
		for n := range root.PreOrder {
			row := newMLlibRow(nodeID{int32(i), ids[n]}, n)
			if !n.IsLeaf() {
				ids[n.Left], ids[n.Right] = *row.Left, *row.Right
			}
			rows = append(rows, row)
		}
	}
	return addTable(files, nodesFolder, rows)
}

func describeMLlib(m *model.Model) mllibMetadata {
	content := mllibMetadata{Class: mllibClasses[m.Learner], Version: mllibVersion}
	algo := mllibAlgos[m.Task]
	switch {
	case m.Learner == model.DecisionTree:
		content.Algo, content.NumNodes = algo, m.Trees[0].Nodes()
		return content
	case m.Learner == model.GradientBoosting:
		content.Ensemble = mllibEnsemble{Algo: algo, TreeAlgo: mllibAlgos[model.Regression], CombiningStrategy: "Sum"}
	case m.Task == model.Classification:
		content.Ensemble = mllibEnsemble{Algo: algo, TreeAlgo: algo, CombiningStrategy: "Vote"}
	default:
		content.Ensemble = mllibEnsemble{Algo: algo, TreeAlgo: algo, CombiningStrategy: "Average"}
	}
	for i := range m.Trees {
		content.Ensemble.TreeWeights = append(content.Ensemble.TreeWeights, m.Trees[i].Weight())
	}
	return content
}

func newMLlibRow(id nodeID, n *model.SparkNode) mllibRow {
	row := mllibRow{
		TreeID: id.tree, NodeID: id.node, IsLeaf: n.IsLeaf(),
		Predict: &mllibPredict{n.Prediction, n.Probability}, Impurity: n.Impurity,
	}
	if n.IsLeaf() {
		return row
	}
	row.Split = &mllibSplit{Feature: int32(n.Feature), Threshold: n.Threshold, Categories: categoryValues(n.LeftCategories)}
	if n.LeftCategories != nil {
		row.Split.FeatureType = categoricalFeature
	}
	row.Left, row.Right, row.InfoGain = new(2*id.node), new(2*id.node+1), new(n.Gain)
	return row
}
