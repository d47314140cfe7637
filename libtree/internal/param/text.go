package param

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Text spells a Go value as it would be given in text, so that both forms take one path from there.
func Text(value any) string {
	v := reflect.ValueOf(value)
	switch kind := v.Kind(); {
	case value == nil:
		return None
	case v.CanFloat():
		return floatText(v.Float(), v.Type().Bits())
	case kind == reflect.Slice || kind == reflect.Array:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = scalarText(v.Index(i))
		}
		return strings.Join(items, ",")
	case kind == reflect.Map:
		var items []string
		for key, item := range v.Seq2() {
			items = append(items, scalarText(key)+":"+scalarText(item))
		}
		slices.Sort(items)
		return strings.Join(items, ",")
	default:
		return scalarText(v)
	}
}

// scalarText names the type of anything else, which no parameter accepts. Printing it might never end.
func scalarText(v reflect.Value) string {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	if v.CanInt() || v.CanUint() || v.CanFloat() || v.Kind() == reflect.String || v.Kind() == reflect.Bool {
		return fmt.Sprint(v.Interface())
	}
	return "a " + v.Type().String()
}

// floatText always shows that the number is not an integer, since 1.0 is a share where 1 is a count.
func floatText(value float64, bits int) string {
	text := strconv.FormatFloat(value, 'g', -1, bits)
	if _, err := strconv.Atoi(text); err == nil {
		return text + ".0"
	}
	return text
}

// items splits a comma-separated list.
func items(text string) []string {
	if text == "" {
		return nil
	}
	parts := strings.Split(text, ",")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	return parts
}
