package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// errExists matches fs.ErrExist, and also carries the number that bindings pass on.
const errExists = syscall.EEXIST

// renameIfAbsent may leave the draft behind as a second name of the file.
func renameIfAbsent(draft, path string) error {
	if err := renameExclusive(draft, path); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return linkIfAbsent(draft, path)
}

// linkIfAbsent is renameIfAbsent for systems that have no such call.
func linkIfAbsent(draft, path string) error {
	if err := os.Link(draft, path); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// Folders cannot be linked, nor files on some disks. A folder is still safe, as no rename replaces one that has content.
	if _, err := os.Lstat(path); err == nil {
		return errExists
	}
	return os.Rename(draft, path)
}

// replaceFolder may leave the old folder behind under the draft's name.
func replaceFolder(draft, path string) error {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return os.Rename(draft, path)
	}
	if err := exchange(draft, path); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return replaceInTwoSteps(draft, path)
}

// replaceInTwoSteps is for systems that cannot exchange two names. For a moment nothing is at the path.
func replaceInTwoSteps(draft, path string) error {
	old := hiddenName(path)
	if err := os.Rename(path, old); err != nil {
		return err
	}
	if err := os.Rename(draft, path); err != nil {
		return errors.Join(err, os.Rename(old, path))
	}
	discard(old)
	return nil
}
