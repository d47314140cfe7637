package random

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/crmath"
)

// poisson is Commons Math's PoissonDistribution for a mean in (0, 1]. A draw counts the uniform factors that a product takes
// while it stays at or above exp(-mean).
type poisson struct {
	floor   uint64 // the bits of exp(-mean)
	maxDraw int    // Commons Math gives up at 1000 times the mean, which tells only for a tiny mean
	source  *well
	unused  []float64

	// The draw under way.
	product uint64 // the bits of a float
	count   int
}

const oneBits = 0x3ff << 52

func newPoisson(seed int64, mean float64) *poisson {
	return &poisson{
		floor:   math.Float64bits(crmath.Exp(-mean)),
		maxDraw: int(math.Ceil(1000 * mean)),
		source:  newWell(seed),
		product: oneBits,
	}
}

// fill sets each of dst to the next draw.
func (p *poisson) fill(dst []uint8) {
	for len(dst) > 0 {
		if len(p.unused) == 0 {
			p.unused = p.source.nextDoubles()
		}
		size := min(len(p.unused), len(dst)) // a factor ends at most one draw, so dst cannot overflow
		dst = dst[p.multiply(dst[:size], p.unused[:size]):]
		p.unused = p.unused[size:]
	}
}

// multiply takes in all the factors, writes the draws that they end to dst, and returns how many those are.
//
// The end of a draw cannot be predicted, so it is handled by conditional moves. Go emits those only for integers; positive
// floats are ordered as their bits are.
func (p *poisson) multiply(dst []uint8, factors []float64) (drawn int) {
	product, count, floor, maxDraw := p.product, p.count, p.floor, p.maxDraw
	for _, factor := range factors {
		dst[drawn] = uint8(count)
		product = math.Float64bits(math.Float64frombits(product) * factor)
		count++
		ended := 0
		if product < floor {
			product, count, ended = oneBits, 0, 1
		}
		if count == maxDraw {
			dst[drawn] = uint8(count)
			product, count, ended = oneBits, 0, 1
		}
		drawn += ended
	}
	p.product, p.count = product, count
	return drawn
}
