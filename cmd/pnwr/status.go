package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

// statusLine is standard error. On a terminal its last line shows progress, once
// the work has taken a while.
type statusLine struct {
	out  io.Writer
	stop chan struct{}

	mu    sync.Mutex
	text  string
	shown int // characters on the screen
}

func newStatusLine(out io.Writer) *statusLine {
	s := &statusLine{out: out, stop: make(chan struct{})}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		go s.refresh()
	}
	return s
}

func (s *statusLine) refresh() {
	start := time.Now()
	for wait := 700 * time.Millisecond; ; wait = 200 * time.Millisecond {
		select {
		case <-s.stop:
			return
		case <-time.After(wait):
		}
		s.mu.Lock()
		if s.erase(); s.text != "" {
			s.shown, _ = fmt.Fprintf(s.out, "%s (%d s)", s.text, int(time.Since(start).Seconds()))
		}
		s.mu.Unlock()
	}
}

func (s *statusLine) erase() {
	if s.shown > 0 {
		fmt.Fprintf(s.out, "\r%*s\r", s.shown, "")
		s.shown = 0
	}
}

func (s *statusLine) show(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.text = text
}

// hide clears the line until the next call of show.
func (s *statusLine) hide() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	s.text = ""
}

func (s *statusLine) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	return s.out.Write(p)
}

func (s *statusLine) close() {
	close(s.stop)
	s.hide()
}
