// Bare is the least Bubble Tea program that draws a full screen: the benchmarks' baseline.
package main

import (
	"log"

	tea "charm.land/bubbletea/v2"
)

type screen struct{}

func (screen) Init() tea.Cmd                         { return nil }
func (s screen) Update(tea.Msg) (tea.Model, tea.Cmd) { return s, nil }
func (screen) View() tea.View                        { return tea.View{Content: "Drawn", AltScreen: true} }

func main() {
	if _, err := tea.NewProgram(screen{}).Run(); err != nil {
		log.Fatal(err)
	}
}
