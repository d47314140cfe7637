// Package formula reads the model formulas of Spark's RFormula, such as "y ~ . - id + a:b". Nothing in one is ever run.
//
//	formula     = name "~" sum
//	sum         = ["-"] cross { ("+" | "-") cross }
//	cross       = interaction { "*" interaction }
//	interaction = power { ":" power }
//	power       = atom [ "^" degree ]
//	atom        = name | "." | "0" | "1" | "(" sum ")"
package formula

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/libtree-ml/libtree/libtree/internal/fault"
)

// A few characters can ask for any number of terms, so all growth is bounded.
const (
	maxSteps   = 1 << 18 // that operators and dots may produce in all, repeats included
	maxFactors = 16      // of one interaction
	maxNesting = 32
)

// dot stands for every column but the label.
const dot = "."

var (
	namePattern  = regexp.MustCompile(`^(\pL|\.[\pL_])[\pL\pN._]*`)
	tokenPattern = regexp.MustCompile(namePattern.String() + `|^[0-9]+|^(?s:.)`)
)

// A step adds or removes one term, which is the interaction of its factors. With no factors it is the intercept.
type step struct {
	factors []string
	remove  bool
}

// A parser turns a formula into steps. After its first fault it sees no more tokens.
type parser struct {
	text    string
	rest    string // from the current token on
	token   string // empty at the end
	nesting int
	steps   int // made so far
	err     error
}

func parse(text string) (label string, steps []step, err error) {
	p := &parser{text: text, rest: text}
	p.advance()
	if label = p.token; !namePattern.MatchString(label) {
		p.expected("the name of the label")
	}
	if p.advance(); !p.accept("~") {
		p.expected("~")
	}
	if steps = p.sum(); p.token != "" {
		p.expected("one of + - * : ^")
	}
	return label, steps, p.err
}

func (p *parser) advance() {
	p.rest = strings.TrimLeft(p.rest[len(p.token):], " \t\r\n")
	p.token = tokenPattern.FindString(p.rest)
}

func (p *parser) accept(token string) bool {
	if p.token != token {
		return false
	}
	p.advance()
	return true
}

func (p *parser) fail(reason string) {
	if p.err == nil {
		place := utf8.RuneCountInString(p.text[:len(p.text)-len(p.rest)]) + 1
		p.err = fault.Invalid("the formula %.200q has a fault at character %d: %s", p.text, place, reason)
	}
	p.rest, p.token = "", ""
}

func (p *parser) expected(what string) {
	found := "the end"
	if p.token != "" {
		found = strconv.Quote(p.token)
	}
	p.fail("expected " + what + ", but found " + found)
}

// reserve reports whether so many more steps may be made.
func (p *parser) reserve(steps int64) bool {
	if steps > int64(maxSteps-p.steps) {
		p.fail("it expands to more than " + strconv.Itoa(maxSteps) + " terms")
		return false
	}
	p.steps += int(steps)
	return p.err == nil
}

func (p *parser) sum() (steps []step) {
	for subtract := p.accept("-"); ; {
		for _, s := range p.cross() {
			// Subtracting 0 gives the intercept back, but no removal of a term is ever undone.
			s.remove = s.remove != subtract || s.remove && s.factors != nil
			steps = append(steps, s)
		}
		if subtract = p.accept("-"); !subtract && !p.accept("+") {
			return steps
		}
	}
}

func (p *parser) cross() []step {
	steps := p.interaction()
	for p.accept("*") {
		steps = p.crossed(steps, p.interaction())
	}
	return steps
}

func (p *parser) interaction() []step {
	steps := p.power()
	for p.accept(":") {
		steps = p.interacted(steps, p.power())
	}
	return steps
}

func (p *parser) power() []step {
	base := p.atom()
	if !p.accept("^") {
		return base
	}
	degree, err := strconv.Atoi(p.token)
	if err != nil || degree < 1 || degree > maxFactors {
		p.expected("a power from 1 to " + strconv.Itoa(maxFactors))
		return nil
	}
	p.advance()
	steps := base
	for range degree - 1 {
		steps = p.crossed(steps, base)
	}
	return steps
}

func (p *parser) atom() []step {
	switch token := p.token; {
	case !p.reserve(1):
	case token == dot || namePattern.MatchString(token):
		p.advance()
		return []step{{factors: []string{token}}}
	case p.accept("0") || p.accept("1"):
		return []step{{remove: token == "0"}}
	case token == "(":
		return p.group()
	default:
		p.expected("the name of a column")
	}
	return nil
}

func (p *parser) group() []step {
	if p.nesting++; p.nesting > maxNesting {
		p.fail("its parentheses are more than " + strconv.Itoa(maxNesting) + " deep")
		return nil
	}
	p.advance()
	steps := p.sum()
	if p.nesting--; !p.accept(")") {
		p.expected(")")
	}
	return steps
}

// crossed is a*b, which means a + b + a:b.
func (p *parser) crossed(a, b []step) []step {
	if !p.reserve(int64(len(a) + len(b))) {
		return nil
	}
	return slices.Concat(a, b, p.interacted(a, b))
}

// interacted is a:b, which distributes over sums.
func (p *parser) interacted(a, b []step) (steps []step) {
	if !p.reserve(int64(len(a)) * int64(len(b))) {
		return nil
	}
	for _, left := range a {
		for _, right := range b {
			switch {
			case left.factors == nil || right.factors == nil:
			case left.remove || right.remove:
				p.fail("a term is removed inside an interaction, where Spark would keep it; remove it afterwards")
				return nil
			case len(left.factors)+len(right.factors) > maxFactors:
				p.fail("an interaction has more than " + strconv.Itoa(maxFactors) + " factors")
				return nil
			default:
				steps = append(steps, step{factors: slices.Concat(left.factors, right.factors)})
			}
		}
	}
	return steps
}
