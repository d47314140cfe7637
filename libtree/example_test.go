package libtree_test

import (
	"context"
	"fmt"
	"log"

	"github.com/libtree-ml/libtree/libtree"
)

func ExampleTrain() {
	features, err := libtree.Dense([]float32{
		1, 10,
		2, 30,
		3, 20,
		4, 40,
	}, 4, 2)
	if err != nil {
		log.Fatal(err)
	}
	data := libtree.Data{Features: features, Labels: []float64{0, 0, 1, 1}}
	config := libtree.Config{Learner: libtree.DecisionTree, Task: libtree.Classification, Params: libtree.Params{"max_depth": 3}}
	model, err := libtree.Train(context.Background(), data, config)
	if err != nil {
		log.Fatal(err)
	}

	probabilities := make([]float64, model.Width(libtree.Probabilities))
	if err := model.PredictRow([]float64{3.5, 15}, libtree.Probabilities, probabilities); err != nil {
		log.Fatal(err)
	}
	fmt.Println(probabilities)
	// Output: [0 1]
}

func ExampleFrame() {
	colours := []string{"red", "green", "blue"}
	features, err := libtree.Frame(
		libtree.TextColumn("colour", []int32{0, 1, 2, 0}, colours),
		libtree.NumberColumn("size", []float64{1, 1, 1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	model, err := libtree.Train(context.Background(), libtree.Data{Features: features, Labels: []float64{5, 9, 5, 5}}, libtree.Config{})
	if err != nil {
		log.Fatal(err)
	}

	// Columns are found by name, and categories by their text.
	row, err := libtree.Frame(libtree.NumberColumn("size", []float64{1}), libtree.TextColumn("colour", []int32{0}, []string{"green"}))
	if err != nil {
		log.Fatal(err)
	}
	prediction := make([]float64, 1)
	if err := model.Predict(context.Background(), row, libtree.Predictions, prediction, 0); err != nil {
		log.Fatal(err)
	}
	fmt.Println(prediction)
	// Output: [9]
}
