package text

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/libtree-ml/libtree/libtree/internal/model"
)

// maxIndent keeps the text of a deep tree from growing with the square of its depth. Deeper lines state their depth instead.
// Spark's trees stop at 30.
const maxIndent = 64

type printer struct {
	out   *strings.Builder
	model *model.Model
}

func (p printer) tree(t *model.Tree, margin int) {
	spaces := strings.Repeat(" ", margin+maxIndent)
	line := func(depth int, text string) {
		p.out.WriteString(spaces[:margin+min(depth, maxIndent)])
		if depth > maxIndent {
			fmt.Fprintf(p.out, "[depth %d] ", depth)
		}
		p.out.WriteString(text)
		p.out.WriteByte('\n')
	}

	var elses []string // of the splits whose left side is being printed, deepest last
	afterLeaf := false // the node after a leaf is a right child
	for n, depth := range t.PreOrder {
		if afterLeaf {
			line(depth-1, elses[len(elses)-1])
			elses = elses[:len(elses)-1]
		}
		if afterLeaf = n.IsLeaf(); afterLeaf {
			line(depth, "Predict: "+p.prediction(t, n))
			continue
		}
		left, right := p.conditions(t, n)
		line(depth, "If ("+left+")")
		elses = append(elses, "Else ("+right+")")
	}
}

func (p printer) conditions(t *model.Tree, n model.Node) (left, right string) {
	s := &t.Splits[n]
	subject := "feature " + strconv.Itoa(int(s.Feature))
	if name := p.model.Features[s.Feature].Name; name != "" && p.model.Rules == model.Native {
		subject += " " + strconv.Quote(name)
	}
	if s.IsCategorical() {
		set := "{" + strings.Join(p.leftCategories(t, n), ",") + "}"
		left, right = subject+" in "+set, subject+" not in "+set
	} else {
		threshold := p.number(s.Threshold)
		left, right = subject+" <= "+threshold, subject+" > "+threshold
	}
	switch {
	case p.model.Rules != model.Native:
		return left, right
	case s.SendsMissingLeft():
		return left + " or missing", right
	}
	return left, right + " or missing"
}

func (p printer) leftCategories(t *model.Tree, n model.Node) []string {
	var values []string
	if t.Spark != nil {
		for _, category := range t.Spark.LeftCategories[n] {
			values = append(values, p.number(float64(category)))
		}
		return values
	}
	s := &t.Splits[n]
	feature := &p.model.Features[s.Feature]
	for i, word := range p.model.Set(t, s) {
		for ; word != 0; word &= word - 1 {
			if category := 64*i + bits.TrailingZeros64(word); category < len(feature.CategoryNames) {
				values = append(values, strconv.Quote(feature.CategoryNames[category]))
			} else if category < len(feature.Categories) {
				values = append(values, p.number(feature.Categories[category]))
			}
		}
	}
	return values
}

func (p printer) prediction(t *model.Tree, n model.Node) string {
	if t.Spark != nil {
		return p.number(t.Spark.Predictions[t.Place(n)])
	}
	values := t.LeafValues(n.Leaf())
	if !p.model.HasClassTrees() {
		return p.numbers(values)
	}
	likeliest := max(slices.Index(values, slices.Max(values)), 0)
	return p.class(likeliest) + " [" + p.list(values) + "]"
}

func (p printer) class(class int) string {
	if len(p.model.ClassNames) > 0 {
		return strconv.Quote(p.model.ClassNames[class])
	}
	return p.number(p.model.Classes[class])
}

// numbers puts brackets around all but a single number.
func (p printer) numbers(values []float64) string {
	if len(values) == 1 {
		return p.number(values[0])
	}
	return "[" + p.list(values) + "]"
}

func (p printer) list(values []float64) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = p.number(value)
	}
	return strings.Join(texts, ",")
}

func (p printer) number(value float64) string {
	if p.model.Rules == model.Native {
		return layOut(value, shortestDigits)
	}
	return JavaDouble(value)
}
