package audit

import (
	"slices"
	"time"
)

// ending is something that stops working at a time.
type ending struct {
	what string // the start of a sentence
	at   time.Time
	// ifSoon has the fix and the place.
	ifSoon Result
}

func byEnd(a, b ending) int { return a.at.Compare(b.at) }

// judgeEndings returns a failure for each thing that ends too soon, the first first, or else one pass.
func (s *subject) judgeEndings(endings []ending) []Result {
	if len(endings) == 0 {
		return nil
	}
	slices.SortStableFunc(endings, byEnd)
	var results []Result
	for _, e := range endings {
		if endsWithin(s.warnDays, s.Now, e.at) {
			r := e.ifSoon
			r.Cause = e.what + " " + ends(s.Now, e.at) + "."
			results = append(results, r)
		}
	}
	cause := endings[0].what + " " + ends(s.Now, endings[0].at) + "."
	if len(endings) > 1 {
		cause += " The others end no sooner."
	}
	return append(results, passed(cause))
}
