package certs

import (
	"encoding/asn1"
	"errors"
	"math/big"
)

const (
	// maxIterations is for a whole file. Careful tools use 600,000 in each of three places.
	maxIterations = 5_000_000
	// maxScryptWork bounds N·r·p, and with it scrypt's memory to 256 MiB.
	maxScryptWork = 1 << 21
)

var errCostlyKey = errors.New("the key's encryption asks for too much work to unlock; " +
	"export it again with the default iteration count")

// checkDerivationCost refuses encrypted PKCS#8 or PKCS#12 that would take too long to open.
func checkDerivationCost(der []byte) error {
	if derivationCost(der, maxNesting) > 1 {
		return errCostlyKey
	}
	return nil
}

// derivationCost adds up the key derivations in der, as a share of what is allowed. Every
// scheme writes its salt and then its counts, so they are found by that shape.
func derivationCost(der []byte, depth int) float64 {
	if depth == 0 {
		return 0
	}
	cost, values := 0.0, derValues(der)
	for i, value := range values {
		salt := value.Tag == asn1.TagOctetString
		if value.IsCompound || salt {
			cost += derivationCost(value.Bytes, depth-1)
		}
		if !salt {
			continue
		}
		counts := leadingCounts(values[i+1:])
		switch {
		case len(counts) >= 3:
			cost += counts[0] * counts[1] * counts[2] / maxScryptWork
		case len(counts) > 0:
			cost += counts[0] / maxIterations
		}
	}
	return cost
}

// leadingCounts reads integers as unsigned and at least 1, so that none can cancel another.
func leadingCounts(values []asn1.RawValue) []float64 {
	var counts []float64
	for _, value := range values {
		if value.Tag != asn1.TagInteger {
			break
		}
		count, _ := new(big.Int).SetBytes(value.Bytes).Float64()
		counts = append(counts, max(count, 1))
	}
	return counts
}
