# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Make a table of lines "ROW SIDE VALUE": each of "sides", then the first side's
# ratio to each other. A machine's speed drifts, so a ratio is taken within each
# round. All figures are medians, with half the range of the middle half.
# "targets" has words "ROW=RATIO,RATIO", one ratio for each other side.

# The median of v[1..n]. Sets "spread".
function median(v, n,    i, j, swap, quarter, middle) {
	for (i = 2; i <= n; i++)
		for (j = i; j > 1 && v[j - 1] > v[j]; j--) {
			swap = v[j]; v[j] = v[j - 1]; v[j - 1] = swap
		}
	quarter = int(n / 4)
	middle = v[int((n + 1) / 2)]
	spread = 50 * (v[n - quarter] - v[1 + quarter]) / middle
	return middle
}

# Side "s" of a row, or if "relative" the first side's ratio to it.
function figure(row, s, relative,    i, v) {
	for (i = 1; i <= rounds[row, side[s]]; i++)
		v[i] = relative ? value[row, side[1], i] / value[row, side[s], i] : value[row, side[s], i]
	return median(v, i - 1)
}

!($1 in seen) { seen[$1]; rows[++row_count] = $1 }
{ value[$1, $2, ++rounds[$1, $2]] = $3 + 0 }

END {
	side_count = split(sides, side, " ")
	for (i = split(targets, words, " "); i; i--) {
		split(words[i], pair, "=")
		target[pair[1]] = pair[2]
	}
	printf "\n%s\n%-19s", title, ""
	for (s = 1; s <= side_count; s++)
		printf " %15s", side[s]
	for (s = 2; s <= side_count; s++)
		printf "   %-23s", "to " side[s]
	print ""
	for (r = 1; r <= row_count; r++) {
		printf "%-19s", rows[r]
		for (s = 1; s <= side_count; s++) {
			rate = figure(rows[r], s, 0)
			printf " %9.0f ±%3.0f%%", rate, spread
		}
		split(target[rows[r]], goal, ",")
		for (s = 2; s <= side_count; s++) {
			ratio = figure(rows[r], s, 1)
			verdict = (ratio >= goal[s - 1] ? "meets " : "MISSES ") goal[s - 1]
			printf "   %6.2f ±%3.0f%% %-10s", ratio, spread, goal[s - 1] ? verdict : ""
		}
		print ""
	}
}
