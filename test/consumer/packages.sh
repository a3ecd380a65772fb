#!/usr/bin/env bash
# Makes the .deb files, and checks what each holds and needs. Usage: packages.sh BUILD_DIR
set -euo pipefail
command -v dpkg-shlibdeps file | wc -l | grep -qx 2 || exit 77
# A package depends on those that hold its libraries. In a conda environment, none does.
pcl=$(ldd "$1"/src/libpcl_rms.so | awk '/libpcl_common/ { print $3 }')
if ! dpkg-query -S "$(realpath "$pcl")" > /dev/null 2>&1; then
  echo "Skipped: $pcl belongs to no Debian package." && exit 77
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cpack --config "$1/CPackConfig.cmake" -B "$work" > /dev/null
cd "$work"

needs=$(dpkg-deb -f libpcl-rms-dev_*.deb Depends Recommends)
[[ $needs == *libpcl-* && ! $needs =~ vtk|ros|nodelet|libpcl-dev|libpcl-io|visualization ]]
for package in *.deb; do
  dpkg-deb -x "$package" together
  name=$(dpkg-deb -f "$package" Package)
  [[ $name == pcl-rms || $(dpkg-deb -f pcl-rms_*.deb Depends) == *"$name (="* ]]
done
cmake --install "$1" --prefix "$work/plain/usr" > /dev/null
diff <(cd together && find . ! -type d | sort) <(cd plain && find . ! -type d | sort)
