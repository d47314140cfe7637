package modelfile

import (
	"fmt"

	"github.com/libtree-ml/libtree/libtree/internal/model"
	"github.com/libtree-ml/libtree/libtree/internal/modelfile/modelpb"
)

func encodeFormula(formula *model.Formula) *modelpb.Formula {
	if formula == nil {
		return nil
	}
	message := &modelpb.Formula{Inputs: encodeFeatures(formula.Inputs, false)}
	for _, factors := range formula.Products {
		product := new(modelpb.Product)
		for _, f := range factors {
			product.Factors = append(product.Factors, &modelpb.Factor{Input: uint32(f.Input), Level: uint32(f.Level)})
		}
		message.Products = append(message.Products, product)
	}
	return message
}

func decodeFormula(message *modelpb.Formula) (*model.Formula, error) {
	if message == nil {
		return nil, nil
	}
	inputs, err := decodeFeatures(message.Inputs)
	if err != nil {
		return nil, fmt.Errorf("the formula's inputs: %w", err)
	}
	formula := &model.Formula{Inputs: inputs, Products: make([][]model.Factor, len(message.Products))}
	for i, product := range message.Products {
		for _, f := range product.Factors {
			formula.Products[i] = append(formula.Products[i], model.Factor{Input: int(f.Input), Level: int(f.Level)})
		}
	}
	return formula, nil
}
