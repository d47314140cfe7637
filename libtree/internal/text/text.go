// Package text prints models in the style of Spark's toDebugString: character for character under Spark's rules, and with
// the names, missing sides and class shares added under native ones.
package text

import (
	"fmt"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// Header describes a model in one line. Like Spark's, that of an mllib ensemble ends with a line break.
func Header(m *model.Model) string {
	switch m.Rules {
	case model.SparkML:
		_, class := model.SparkNames(m.Learner, m.Task)
		equals := "="
		if m.Learner == model.GradientBoosting && m.Task == model.Classification {
			equals = " = "
		}
		return fmt.Sprintf("%s: uid%s%s, %s", class, equals, m.Spark.UID, sizes(m))
	case model.SparkMLlib:
		if m.Learner == model.DecisionTree {
			return fmt.Sprintf("DecisionTreeModel %s of depth %d with %d nodes", role(m), m.Trees[0].Depth(), m.Trees[0].Nodes())
		}
		return fmt.Sprintf("TreeEnsembleModel %s with %d trees\n", role(m), len(m.Trees))
	default:
		learner := [...]string{model.DecisionTree: "DecisionTree", model.RandomForest: "RandomForest", model.GradientBoosting: "GradientBoosting"}
		return fmt.Sprintf("%s %s: %s", learner[m.Learner], role(m), sizes(m))
	}
}

func role(m *model.Model) string {
	if m.Task == model.Classification {
		return "classifier"
	}
	return "regressor"
}

func sizes(m *model.Model) string {
	text := fmt.Sprintf("numTrees=%d", len(m.Trees))
	if m.Learner == model.DecisionTree {
		text = fmt.Sprintf("depth=%d, numNodes=%d", m.Trees[0].Depth(), m.Trees[0].Nodes())
	}
	if m.Task == model.Classification {
		text += fmt.Sprintf(", numClasses=%d", len(m.Classes))
	}
	return text + fmt.Sprintf(", numFeatures=%d", len(m.Features))
}

// Debug is the header and then every tree, a line for each leaf and two for each split.
func Debug(m *model.Model) string {
	var out strings.Builder
	out.WriteString(Header(m) + "\n")
	p := printer{out: &out, model: m}
	if m.Learner == model.DecisionTree {
		p.tree(&m.Trees[0], 2)
		return out.String()
	}
	if m.Rules == model.Native && m.Learner == model.GradientBoosting {
		fmt.Fprintf(&out, "  Baseline: %s\n", p.numbers(m.Baseline))
	}
	for i := range m.Trees {
		t := &m.Trees[i]
		switch {
		case m.Rules == model.SparkML:
			fmt.Fprintf(&out, "  Tree %d (weight %s):\n", i, p.number(t.Weight()))
		case t.Width == 1 && len(m.Baseline) > 1:
			fmt.Fprintf(&out, "  Tree %d (class %s):\n", i, p.class(t.Output))
		default:
			fmt.Fprintf(&out, "  Tree %d:\n", i)
		}
		p.tree(t, 4)
	}
	return out.String()
}
