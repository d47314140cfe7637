package modelfile

import (
	"fmt"
	"math"

	"github.com/libtree-ml/libtree/libtree/internal/modelfile/modelpb"
)

// maxCoded is the largest whole number that gets a code. That code takes four bytes.
const maxCoded = 1<<28 - 2

// code is 0 for a number that must be stored as a double.
func code(value float64) uint32 {
	if value <= maxCoded && !math.Signbit(value) && value == math.Trunc(value) {
		return uint32(value) + 1
	}
	return 0
}

// encodeNumbers uses codes where they are sure to save space: a code costs a byte for every number, and saves at least five
// on each whole one.
func encodeNumbers(values []float64) *modelpb.Numbers {
	whole := 0
	for _, value := range values {
		if code(value) != 0 {
			whole++
		}
	}
	if 5*whole <= len(values) {
		return &modelpb.Numbers{Others: values}
	}
	numbers := &modelpb.Numbers{Codes: make([]uint32, len(values)), Others: make([]float64, 0, len(values)-whole)}
	for i, value := range values {
		if numbers.Codes[i] = code(value); numbers.Codes[i] == 0 {
			numbers.Others = append(numbers.Others, value)
		}
	}
	return numbers
}

func decodeNumbers(dst *[]float64, numbers *modelpb.Numbers, what string) error {
	codes, others := numbers.GetCodes(), numbers.GetOthers()
	if len(codes) == 0 {
		*dst = others
		return nil
	}
	values, used := make([]float64, len(codes)), 0
	for i, code := range codes {
		if code != 0 {
			values[i] = float64(code - 1)
			continue
		}
		if used < len(others) {
			values[i] = others[used]
		}
		used++
	}
	if used != len(others) {
		return fmt.Errorf("the %s call for %d doubles, but have %d", what, used, len(others))
	}
	*dst = values
	return nil
}
