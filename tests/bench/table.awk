# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# Make a table of lines "ROW SIDE VALUE": for each of "sides" the median and half
# the range, then the first side's ratio to each other. "targets" has words
# "ROW=RATIO,RATIO", one ratio for each other side.

function median(key,    i, j, n, swap, v) {
	n = split(values[key], v, " ")
	for (i = 2; i <= n; i++)
		for (j = i; j > 1 && v[j - 1] + 0 > v[j] + 0; j--) {
			swap = v[j]; v[j] = v[j - 1]; v[j - 1] = swap
		}
	spread = 50 * (v[n] - v[1]) / v[int((n + 1) / 2)]
	return v[int((n + 1) / 2)]
}

!($1 in seen) { seen[$1]; rows[++row_count] = $1 }
{ values[$1, $2] = values[$1, $2] " " $3 }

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
		printf "   %-19s", "to " side[s]
	print ""
	for (r = 1; r <= row_count; r++) {
		printf "%-19s", rows[r]
		for (s = 1; s <= side_count; s++) {
			m[s] = median(rows[r] SUBSEP side[s])
			printf " %9.0f ±%3.0f%%", m[s], spread
		}
		split(target[rows[r]], goal, ",")
		for (s = 2; s <= side_count; s++) {
			ratio = m[1] / m[s]
			verdict = (ratio >= goal[s - 1] ? "meets " : "MISSES ") goal[s - 1]
			printf "   %6.2f %-12s", ratio, goal[s - 1] ? verdict : ""
		}
		print ""
	}
}
