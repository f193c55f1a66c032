# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# usage: jq -rs --rawfile case FILE.ccw -f expect.jq RESULTS.json
#
# Print each "=>" expectation of a case that the results do not meet.

def pattern:
	split("_") | map(split("*") | .[0] * (.[1] // "1" | tonumber)) | "^" + add;

def met($result):
	split("=") as [$key, $value]
	| if $key == "ccw" or $key == "residual" then $result[$key] == ($value | tonumber)
	else $result[$key] // $result.data[$key | ltrimstr("data")] // "" | test($value | pattern)
	end;

. as $results
| $case | ascii_downcase | gsub("#[^\n]*"; "") | split("---") | map(select(test("\\S")))
| if length != ($results | length) then "\(length) programs, but \($results | length) results"
else to_entries[] | .key as $number | .value
	| scan("=>([^\n]*)")[0] | scan("\\S+") | select(met($results[$number]) | not)
	| "program \($number + 1): \(.[0:60]) does not hold"
end
