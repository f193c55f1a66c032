# SPDX-License-Identifier: MIT OR GPL-2.0-only
#
# usage: awk -v series=6.12 -v flavour=amd64 -f tests/vm/releases.awk PACKAGE-LIST
#
# Print each kernel of which the list has every part, once for its signed and
# once for its unsigned image: "VERSION RELEASE COMPILER PACKAGE...". An empty
# series is any. Debian's meta-packages are no help: during an update they name
# a signed image whose headers are gone.

$1 == "Package:" { name = $2 }
$1 == "Version:" { version = $2; listed[name] = depends[name, version] = " " }
$1 == "Depends:" { depends[name, version] = $0 }

# The first word of @text that matches @pattern.
function first(text, pattern,    words, count, i) {
	count = split(text, words, /[ ,|]+/)
	for (i = 1; i <= count; i++)
		if (words[i] ~ pattern)
			return words[i]
}

# An image package holds the whole kernel, or only depends on packages that do.
function offer(image, more) {
	if ((image, version) in depends && depends[image, version] !~ /linux-binary-/)
		print version, release, compiler, image "=" version more, rest
}

function consider(headers,    needs, common, kbuild, base) {
	needs = depends[headers, version]
	release = substr(headers, length("linux-headers-") + 1)
	common = first(needs, "^linux-headers-.*-common$")
	kbuild = first(needs, "^linux-kbuild-")
	compiler = first(needs, "gcc-[0-9]")
	if (!((common, version) in depends) || !(kbuild in listed) || !match(compiler, /gcc-[0-9]+/))
		return
	compiler = substr(compiler, RSTART, RLENGTH)
	rest = headers "=" version " " common "=" version " " kbuild
	base = first(needs, "^linux-base-[0-9]")
	if (base != "" && !((base, version) in depends))
		return
	if (base != "")
		rest = rest " " base "=" version

	offer("linux-image-" release)
	offer("linux-image-" release "-unsigned")
	if (("linux-modules-" release, version) in depends) {
		offer("linux-binary-" release, " linux-modules-" release "=" version)
		offer("linux-binary-unsigned-" release, " linux-modules-" release "=" version)
	}
}

END {
	gsub(/\./, "\\.", series)
	wanted = "^linux-headers-" (series == "" ? "[0-9]+\\.[0-9]+" : series) "[.+][^-]*(-[0-9]+)?-" flavour "$"
	for (key in depends) {
		split(key, parts, SUBSEP)
		version = parts[2]
		if (parts[1] ~ wanted)
			consider(parts[1])
	}
}
