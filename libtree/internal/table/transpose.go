package table

// Transposed holds the values other than zero of a sparse table, column by column.
type Transposed struct {
	starts []int64
	rows   []uint32
	values []float64
}

// Stored is the number of entries of a sparse table. It is false for any other.
func Stored(t Table) (entries int64, sparse bool) {
	s, sparse := t.(transposer)
	if !sparse {
		return 0, false
	}
	return s.entries(), true
}

// Transpose regroups the entries that a sparse table has in some ascending rows. It returns nil for any other table.
func Transpose(t Table, rows []uint32) *Transposed {
	if s, sparse := t.(transposer); sparse {
		return s.transpose(rows)
	}
	return nil
}

// Column returns the rows in which a column is not zero, ascending, and its values there.
func (t *Transposed) Column(column int) (rows []uint32, values []float64) {
	first, last := t.starts[column], t.starts[column+1]
	return t.rows[first:last], t.values[first:last]
}

type transposer interface {
	entries() int64
	transpose(rows []uint32) *Transposed
}

func (s *Sparse[T]) entries() int64 { return s.Starts[s.rows] }

func (s *Sparse[T]) transpose(rows []uint32) *Transposed {
	// Column c is counted two places on, so that filling it moves its start into place.
	starts := make([]int64, s.columns+2)
	for _, row := range rows {
		for entry := s.Starts[row]; entry < s.Starts[row+1]; entry++ {
			if s.Values[entry] != 0 {
				starts[s.Indices[entry]+2]++
			}
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	total := starts[len(starts)-1]
	t := &Transposed{starts, make([]uint32, total), make([]float64, total)}
	for _, row := range rows {
		for entry := s.Starts[row]; entry < s.Starts[row+1]; entry++ {
			if next := &starts[s.Indices[entry]+1]; s.Values[entry] != 0 {
				t.rows[*next], t.values[*next] = row, float64(s.Values[entry])
				*next++
			}
		}
	}
	return t
}
