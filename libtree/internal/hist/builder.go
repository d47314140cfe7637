package hist

import (
	"github.com/libtree-ml/libtree/libtree/internal/bin"
	"github.com/libtree-ml/libtree/libtree/internal/kernel"
	"github.com/libtree-ml/libtree/libtree/internal/parallel"
)

const (
	// maxChunkRows bounds one call of the kernel, so that a cancelled fit stops soon.
	maxChunkRows = 1 << 15
	minChunkRows = 256
)

// A Builder fills histograms over all features. Several teams of one may use it at once.
type Builder struct {
	bins *bin.Matrix
	// partials has a histogram for each worker, to which it adds its share of a node's rows.
	partials []Histogram
	started  []bool
}

// NewBuilder returns a builder for teams of up to the given size.
func NewBuilder(bins *bin.Matrix, workers int) *Builder {
	return &Builder{bins: bins, partials: make([]Histogram, workers), started: make([]bool, workers)}
}

// A Consumer is told when the cells of some features are complete. It runs while those are still in the worker's cache.
type Consumer interface {
	Consume(worker *parallel.Team, features []int)
}

// Build sets dst to the histogram of values[row] over the given rows.
func (b *Builder) Build(team *parallel.Team, dst Histogram, rows []uint32, values []kernel.Pair, then Consumer) error {
	if team.Size() > 1 && len(b.bins.Tiles) < 4*team.Size() && len(rows) >= 2*minChunkRows {
		return b.shareRows(team, dst, rows, values, then)
	}
	return team.Each(len(b.bins.Tiles), func(worker *parallel.Team, i int) error {
		tile := &b.bins.Tiles[i]
		cells := dst[tile.FirstCell:tile.LastCell]
		clear(cells)
		for first := 0; first < len(rows); first += maxChunkRows {
			if err := worker.Err(); err != nil {
				return err
			}
			kernel.AddRows(cells, &tile.Tile, rows[first:min(len(rows), first+maxChunkRows)], values)
		}
		then.Consume(worker, tile.Features)
		return nil
	})
}

// shareRows is for tables with too few tiles to go round. Workers add chunks of rows to their own histograms, and then
// reduce those, a few features each.
func (b *Builder) shareRows(team *parallel.Team, dst Histogram, rows []uint32, values []kernel.Pair, then Consumer) error {
	clear(b.started)
	b.partials[0], b.started[0] = dst, true
	clear(dst)
	chunkRows := min(maxChunkRows, max(minChunkRows, len(rows)/(8*team.Size())))
	err := team.Blocks(len(rows), chunkRows, func(worker *parallel.Team, first, last int) error {
		partial := b.partial(worker.ID())
		for i := range b.bins.Tiles {
			tile := &b.bins.Tiles[i]
			kernel.AddRows(partial[tile.FirstCell:tile.LastCell], &tile.Tile, rows[first:last], values)
		}
		return nil
	})
	if err != nil {
		return err
	}
	features := b.bins.Order
	return team.Blocks(len(features), max(1, len(features)/(2*team.Size())), func(worker *parallel.Team, first, last int) error {
		from, to := b.bins.SpanOf(features[first:last])
		for id := 1; id < len(b.partials); id++ {
			if b.started[id] {
				kernel.AddCells(dst[from:to], b.partials[id][from:to])
			}
		}
		then.Consume(worker, features[first:last])
		return nil
	})
}

func (b *Builder) partial(worker int) Histogram {
	if !b.started[worker] {
		if b.partials[worker] == nil {
			b.partials[worker] = make(Histogram, b.bins.Cells)
		}
		clear(b.partials[worker])
		b.started[worker] = true
	}
	return b.partials[worker]
}
