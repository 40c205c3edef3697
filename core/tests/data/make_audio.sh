#!/usr/bin/env bash
# Writes the tests' sound files with other people's encoders: sox, ffmpeg, flac, oggenc and wavpack.
# Each lasts 0.1 s, and channel k has a sine of its own at a quarter of full scale.
set -euo pipefail
cd "$(dirname "$0")/audio"

# The fourth is lowest, as encoders filter an LFE.
hertz=(200 300 400 100 500 600 700 800 900 1000 1100 1200 1300 1400 1500 1600)
tones() { # channels, rate, name, options for the samples
    sox -D -r "$2" -c "$1" -n "${@:4}" "$3" synth 0.1 $(printf 'sine %s ' "${hertz[@]:0:$1}") vol 0.25
}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
from() { # channels, rate, options for the samples
    tones "$1" "$2" "$work/in.wav" "${@:3}"
    echo "$work/in.wav"
}
convert() { ffmpeg -v error -y -i "$1" -bitexact "${@:2}"; }

tones 4 4000 4.aiff -b 16
tones 4 4000 4.w64 -b 16
convert "$(from 1 4000 -b 24)" -c:a pcm_f32be -f aiff 1-float.aifc
convert "$(from 6 4000 -b 16)" 6.caf
flac -sf --no-padding "$(from 2 4000 -b 32)" -o 2-32-bit.flac
flac -sf --no-padding --ogg --channel-map=none "$(from 4 4000 -b 16 -t wavpcm)" -o 4-flac.oga
oggenc -Q -q 6 --serial 1 "$(from 8 8000 -b 16)" -o 8.ogg
oggenc -Q -q 6 --serial 1 "$(from 16 8000 -b 16)" -o 16.ogg
convert "$(from 6 48000 -b 16)" -b:a 400k -mapping_family 1 6-surround.opus
convert "$(from 6 48000 -b 16)" -b:a 400k -mapping_family 2 6-ambisonic.opus
wavpack -qy "$(from 16 4000 -b 16 -t wavpcm)" -o 16.wv
wavpack -qy -x6 --blocksize=128 "$(from 5 4000 -b 16 -t wavpcm)" -o 5-extra.wv
tones 3 4000 "$work/in.amb" -b 16
wavpack -qy - -o 3-amb.wv < "$work/in.amb"
wavpack -qy "$(from 1 4000 -e float -b 32)" -o 1-float.wv
convert "$(from 2 48000 -b 16)" -b:a 128k 2.mp3
