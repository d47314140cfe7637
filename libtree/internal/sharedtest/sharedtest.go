// Package sharedtest finds the reference files that some tests read. They lie in a folder named shared, beside the checkout.
package sharedtest

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a reference file. If that is absent the test is skipped, or fails in CI.
func Path(tb testing.TB, names ...string) string {
	tb.Helper()
	_, source, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(source), "..", "..", "..", "..", "shared", filepath.Join(names...))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("CI needs the reference files: %v", err)
		}
		tb.Skipf("the reference files are absent: %v", err)
	}
	return path
}
