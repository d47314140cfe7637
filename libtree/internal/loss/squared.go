package loss

import "github.com/libtree-ml/libtree/libtree/plugin"

// squared is half the squared error.
type squared struct{ *plugin.Fit }

func (l squared) Baseline() []float64 { return []float64{Mean(l.Fit)} }

func (l squared) Derivatives(gradients, hessians []float64, scores [][]float64, _, first int) {
	labels, predictions := l.Labels[first:][:len(gradients)], scores[0][first:][:len(gradients)]
	hessians = hessians[:len(gradients)]
	for i := range gradients {
		gradients[i], hessians[i] = predictions[i]-labels[i], 1
	}
}

func (squared) Value(label float64, scores []float64) float64 {
	return (scores[0] - label) * (scores[0] - label) / 2
}

// Mean is the weighted mean label.
func Mean(fit *plugin.Fit) (mean float64) {
	// The second pass corrects what rounding did to the first, which matters when the labels share a large offset.
	for range 2 {
		var sum, total float64
		for row, label := range fit.Labels {
			sum, total = sum+float64(fit.Weight(row)*(label-mean)), total+fit.Weight(row)
		}
		mean += sum / total
	}
	return mean
}
