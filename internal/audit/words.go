package audit

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// mostNamed is how many things a result names before it only counts the rest.
const mostNamed = 3

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// some joins names for a sentence, and cuts many to a few and a count. There is at least one.
func some(names []string) string {
	last := len(names) - 1
	switch {
	case last == 0:
		return names[0]
	case last > mostNamed:
		return strings.Join(names[:mostNamed], ", ") + " and " + count(len(names)-mostNamed, "other")
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// daysBetween counts the days of the calendar in UTC, so that it agrees with the dates that are shown.
// It avoids time.Duration, which cannot reach the far dates that stand for "never".
func daysBetween(from, to time.Time) int {
	const day = 24 * time.Hour
	return int((to.Truncate(day).Unix() - from.Truncate(day).Unix()) / int64(day/time.Second))
}

func date(t time.Time) string { return t.UTC().Format(time.DateOnly) }

func endsWithin(days int, now, end time.Time) bool { return daysBetween(now, end) <= days }

// ends says when something ends, such as "ends in 12 days, on 2027-01-05" or "ended 3 days ago, on …".
func ends(now, end time.Time) string {
	days := daysBetween(now, end)
	clock := end.UTC().Format("15:04") + " UTC"
	switch {
	case days > 0:
		return "ends in " + count(days, "day") + ", on " + date(end)
	case days < 0:
		return "ended " + count(-days, "day") + " ago, on " + date(end)
	case end.Before(now):
		return "ended today, at " + clock
	}
	return "ends today, at " + clock
}

// sentences joins those that are not empty.
func sentences(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " ")
}

// capital makes a name of ours, which starts with an ASCII letter, fit to start a sentence.
func capital(name string) string { return strings.ToUpper(name[:1]) + name[1:] }
