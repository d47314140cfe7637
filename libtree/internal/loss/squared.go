package loss

// Squared is half the squared error.
type Squared struct{ Labels []float64 }

// Baseline implements Loss.
func (l *Squared) Baseline(weights []float64) []float64 {
	// The second pass corrects what rounding did to the first, which matters when the labels share a large offset.
	var mean float64
	for range 2 {
		var sum, total float64
		for row, label := range l.Labels {
			weight := weightOf(weights, row)
			sum, total = sum+float64(weight*(label-mean)), total+weight
		}
		mean += sum / total
	}
	return []float64{mean}
}

// Derivatives implements Loss.
func (l *Squared) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	labels, predictions := l.Labels[first:][:len(gradients)], scores[0][first:][:len(gradients)]
	hessians = hessians[:len(gradients)]
	for i := range gradients {
		gradients[i], hessians[i] = predictions[i]-labels[i], 1
	}
}
