package text

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/libtree-ml/libtree/libtree/internal/model/modeltest"
)

func TestJavaLayout(t *testing.T) {
	for want, value := range map[string]float64{
		"0.0": 0, "-0.0": math.Copysign(0, -1), "NaN": math.NaN(), "Infinity": math.Inf(1), "-Infinity": math.Inf(-1),
		"1.0": 1, "100.0": 100, "-70.5": -70.5, "9999999.0": 9999999, "1.0E7": 1e7, "1.2345678E7": 12345678,
		"0.001": 0.001, "9.99E-4": 0.000999, "0.0123": 0.0123, "1.7976931348623157E308": math.MaxFloat64,
	} {
		assert.Equal(t, want, JavaDouble(value))
		assert.Equal(t, want, layOut(value, shortestDigits))
	}
}

// The file holds what OpenJDK 17 printed, mostly for numbers where that is not the shortest form.
func TestJavaDoubleMatchesJava17(t *testing.T) {
	content, err := os.ReadFile("testdata/java17.txt")
	require.NoError(t, err)
	for _, want := range append(strings.Fields(string(content)), "4.9E-324", "1.9999999999999998E23") {
		value, err := strconv.ParseFloat(want, 64)
		require.NoError(t, err)
		assert.Equal(t, want, JavaDouble(value))
	}
}

func TestJavaDoubleReadsBack(t *testing.T) {
	modeltest.Check(t, func(t *rapid.T) {
		value := rapid.Float64().Draw(t, "value")
		back, err := strconv.ParseFloat(JavaDouble(value), 64)
		require.NoError(t, err)
		require.Equal(t, value, back)
	})
}
