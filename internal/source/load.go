package source

import (
	"context"
	"errors"
	"os"
)

// Load reads the file at path, as [Read] does.
func Load(ctx context.Context, path string) (*Text, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close()
	return Read(ctx, path, file)
}

// unreadable words an error of the system, without repeating the path.
func unreadable(name string, err error) error {
	if fault, ok := errors.AsType[*os.PathError](err); ok {
		err = fault.Err
	}
	return &Error{File: name, Msg: err.Error(), cause: err}
}
