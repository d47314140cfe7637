package model

// Rounds is the number of trees, or in native boosting the number of rounds, each of which has a tree for every raw score.
func (m *Model) Rounds() int {
	if m.Learner == GradientBoosting {
		return len(m.Trees) / len(m.Baseline)
	}
	return len(m.Trees)
}
