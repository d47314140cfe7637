package param

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// None is the text of an absent value. It leaves the variable as it is.
	None = "none"
	// MaxInt bounds an integer that has no limit of its own.
	MaxInt = math.MaxInt32
)

// Or accepts what either kind does, trying k first.
func (k Kind) Or(other Kind) Kind {
	return Kind{k.Type + " | " + other.Type, k.Accepts + ", or " + other.Accepts, func(text string) (string, bool) {
		if standard, ok := k.parse(text); ok {
			return standard, true
		}
		return other.parse(text)
	}}
}

// OrNone also accepts None.
func (k Kind) OrNone() Kind {
	return k.Or(Kind{None, None, func(text string) (string, bool) { return None, strings.EqualFold(text, None) }})
}

// AnyCase accepts capital letters where k takes small ones.
func (k Kind) AnyCase() Kind {
	return Kind{k.Type, k.Accepts, func(text string) (string, bool) { return k.parse(strings.ToLower(text)) }}
}

// Int is a whole number from low to high.
func Int[T int | int64](dst *T, low, high T) Kind {
	return Kind{"int", fmt.Sprintf("a whole number from %d to %d", low, high), func(text string) (string, bool) {
		value, err := strconv.ParseInt(text, 10, 64)
		if err != nil || value < int64(low) || value > int64(high) {
			return "", false
		}
		*dst = T(value)
		return strconv.FormatInt(value, 10), true
	}}
}

// Count is a positive whole number, or -1.
func Count(dst *int) Kind {
	kind := Int(dst, 1, MaxInt).Or(Int(dst, -1, -1))
	kind.Type, kind.Accepts = "int", "a whole number from 1, or -1"
	return kind
}

// A Range is a set of finite numbers, with the words for it.
type Range struct {
	Words string
	Has   func(value float64) bool
}

// The ranges that many parameters share.
var (
	Finite      = Range{"a finite number", func(float64) bool { return true }}
	NonNegative = Range{"a finite number from 0", func(x float64) bool { return x >= 0 }}
	Share       = Range{"a number above 0.0 and at most 1.0", func(x float64) bool { return 0 < x && x <= 1 }}
)

func (r Range) parse(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsInf(value, 0) && !math.IsNaN(value) && r.Has(value)
}

// Float is a number in a range.
func Float(dst *float64, r Range) Kind {
	return Kind{"float", r.Words, func(text string) (string, bool) {
		value, ok := r.parse(text)
		if ok {
			*dst = value
		}
		return floatText(value, 64), ok
	}}
}

// Bool is true or false.
func Bool(dst *bool) Kind {
	return Kind{"bool", "true or false", func(text string) (string, bool) {
		text = strings.ToLower(text)
		*dst = text == "true"
		return text, *dst || text == "false"
	}}
}

// Choice is one of some words.
func Choice(dst *string, words ...string) Kind {
	accepts := "one of " + strings.Join(words, ", ")
	if len(words) == 1 {
		accepts = words[0]
	}
	return Kind{"string", accepts, func(text string) (string, bool) {
		ok := slices.Contains(words, text)
		if ok {
			*dst = text
		}
		return text, ok
	}}
}
