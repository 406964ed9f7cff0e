#!/bin/sh
# wrong-use.sh NAME=VALUE...: print what is wrong with these variables of `make tables`, if anything.
# It runs before anything is installed, so it cannot ask tabgen. A test holds it to `tabgen build`.
set -f
refuse() {
  printf '%s\n' "$1"
  exit 0
}

is_table() {
  case $1 in
    small | tiny | long | asymptotic | m | sici | expint | n[2-9] | n0[2-9] | n10 | vectors) ;;
    vectors/[mq] | vectors/g[012] | vectors/[sce]i | vectors/[sc]hi | vectors/cin | vectors/e1) ;;
    *) return 1 ;;
  esac
}

# A step is 1/N, where N divides 1e10 and is at most 1e8.
is_step() {
  printf '%s\n' "$1" | LC_ALL=C awk -F/ '
    /^[0-9]*\.?[0-9]*([eE][-+]?[0-9]+)?(\/[0-9]+)?$/ && $1 + 0 > 0 {
      steps = (NF == 2 ? $2 : 1) / $1
      n = int(steps + 0.5)
      is_good = n >= 1 && n <= 1e8 && (steps / n - 1) ^ 2 < 1e-30 && 1e10 % n == 0
    }
    END { exit !is_good }'
}

out= density=
for setting; do
  name=${setting%%=*} value=${setting#*=}
  [ -n "$value" ] || refuse "$name= needs a value"
  case $name in
    OUT)
      out=$value
      [ -d "$out" ] || [ ! -e "$out" ] || refuse "OUT=$out is a file, and must be a directory"
      ;;
    ONLY)
      for table in $(printf '%s' "$value" | tr 'A-Z,' 'a-z '); do
        is_table "$table" || refuse "ONLY names no table $table: choose from small, tiny, n02 to n10, long, asymptotic, m, sici, expint and vectors"
      done
      ;;
    DIGITS)
      density=$setting
      [ "$value" -ge 1 ] 2>/dev/null && [ "$value" -le 1000 ] || refuse "$setting must be an integer from 1 to 1000"
      ;;
    STEP)
      density=$setting
      is_step "$value" || refuse "$setting must be a decimal that divides 1, such as 0.0001 or 0.025, and no finer than 1e-8"
      ;;
    JOBS)
      [ "$value" -ge 1 ] 2>/dev/null && [ "$value" -le 1024 ] || refuse "$setting must be an integer from 1 to 1024"
      ;;
  esac
done

if [ -n "$density" ] && { [ -z "$out" ] || [ "$out" -ef tables ]; }; then
  refuse "$density needs a directory other than that of the standard tables: add OUT=dense"
fi
