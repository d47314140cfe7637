package random

import (
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/crmath"
)

// poisson is Commons Math's PoissonDistribution for a mean in (0, 1]. A draw counts the uniform factors that a product takes
// while it stays at or above exp(-mean).
type poisson struct {
	source  *well
	unused  []float64
	floor   float64
	maxDraw uint64 // Commons Math gives up at 1000 times the mean, which tells only for a tiny mean
}

func newPoisson(seed int64, mean float64) *poisson {
	return &poisson{source: newWell(seed), floor: crmath.Exp(-mean), maxDraw: uint64(math.Ceil(1000 * mean))}
}

// fill sets each of dst to the next draw.
//
// The end of a draw cannot be predicted, so the loop runs over the factors and restarts by a mask, not a branch. Positive
// floats are ordered as their bits are.
func (p *poisson) fill(dst []uint8) {
	one, floor, maxDraw := math.Float64bits(1), math.Float64bits(p.floor), p.maxDraw
	product, count := one, uint64(0)
	for len(dst) > 0 {
		if len(p.unused) == 0 {
			p.unused = p.source.nextDoubles()
		}
		factors := p.unused[:min(len(p.unused), len(dst))] // no more than dst is sure to take
		drawn := uint64(0)
		for _, factor := range factors {
			product = math.Float64bits(math.Float64frombits(product) * factor)
			below := (product - floor) >> 63
			count += 1 - below
			dst[drawn] = uint8(count)

			ended := below | (maxDraw-1-count)>>63
			drawn += ended
			continues := ended - 1
			count &= continues
			product = product&continues | one&^continues
		}
		p.unused, dst = p.unused[len(factors):], dst[drawn:]
	}
}
