package param

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// list is a comma-separated list of what item accepts, which stores into *scratch. An empty list is spelled None.
func list[T any](dst *[]T, scratch *T, item Kind, arrange func([]T) []T) Kind {
	return Kind{item.Type + " list", "a list in which each is " + item.Accepts, func(text string) (string, bool) {
		var values []T
		for _, part := range items(text) {
			if _, ok := item.parse(part); !ok {
				return "", false
			}
			values = append(values, *scratch)
		}
		*dst = arrange(values)
		return cmp.Or(Text(*dst), None), true
	}}
}

// Ints is a list of whole numbers from low to high.
func Ints(dst *[]int, low, high int) Kind {
	var item int
	return list(dst, &item, Int(&item, low, high), slices.Clip)
}

// Indices is a set of column numbers, stored ascending.
func Indices(dst *[]int) Kind {
	var item int
	return list(dst, &item, Int(&item, 0, MaxInt), func(indices []int) []int {
		slices.Sort(indices)
		return slices.Compact(indices)
	})
}

// Floats is a list of numbers in a range.
func Floats(dst *[]float64, r Range) Kind {
	var item float64
	return list(dst, &item, Float(&item, r), slices.Clip)
}

// Words is a list of some of the given words.
func Words(dst *[]string, words ...string) Kind {
	var item string
	return list(dst, &item, Choice(&item, words...), slices.Clip)
}

// mapping maps whole numbers from lowestKey on to what item accepts, which stores into *scratch. It is spelled "0:3,4:2".
func mapping[T any](dst *map[int]T, scratch *T, item Kind, keys string, lowestKey int) Kind {
	return Kind{item.Type + " map", "a map from " + keys + " to " + item.Accepts, func(text string) (string, bool) {
		entries, spellings := map[int]T{}, map[int]string{}
		for _, part := range items(text) {
			keyText, valueText, _ := strings.Cut(part, ":")
			key, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(keyText), ".0"))
			spelling, ok := item.parse(strings.TrimSpace(valueText))
			if _, repeated := entries[key]; repeated || err != nil || !ok || key < lowestKey {
				return "", false
			}
			entries[key], spellings[key] = *scratch, spelling
		}
		*dst = entries
		var standard []string
		for _, key := range slices.Sorted(maps.Keys(entries)) {
			standard = append(standard, strconv.Itoa(key)+":"+spellings[key])
		}
		return cmp.Or(strings.Join(standard, ","), None), true
	}}
}

// IndexMap maps column numbers to whole numbers from low to high.
func IndexMap(dst *map[int]int, low, high int) Kind {
	var item int
	return mapping(dst, &item, Int(&item, low, high), "column numbers", 0)
}

// FloatMap maps class labels to numbers in a range.
func FloatMap(dst *map[int]float64, r Range) Kind {
	var item float64
	return mapping(dst, &item, Float(&item, r), "labels", math.MinInt)
}
