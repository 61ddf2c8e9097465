"""Generate real message classes from the definitions in test/message_definitions.

    python test/build_messages.py PREFIX
    FSR_TEST_MESSAGES=PREFIX pytest test/ros/test_optional_messages.py

The definitions hold only the fields that we use, so they can't talk to the published packages.
Needs CMake, a C++ compiler and the extras `ros` and `test-messages`.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MANIFEST = """<package format="3">
  <name>{name}</name><version>0.0.0</version><description>For tests</description>
  <maintainer email="nobody@example.org">nobody</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
"""
CMAKE = """cmake_minimum_required(VERSION 3.20)
project({name})
foreach(package ament_cmake rosidl_default_generators {dependencies})
  find_package(${{package}} REQUIRED)
endforeach()
# The wheels' Python targets name include folders of the machine that built the wheels.
get_directory_property(targets IMPORTED_TARGETS)
list(FILTER targets INCLUDE REGEX "__rosidl_generator_py$")
set_target_properties(${{targets}} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")
rosidl_generate_interfaces({name} {messages} DEPENDENCIES {dependencies})
ament_package()
"""


def build(definitions, prefix):
    files = sorted(definitions.glob("*.msg"))
    dependencies = {name for file in files for name in re.findall(r"(\w+)/", file.read_text())}
    fields = {
        "name": definitions.name,
        "dependencies": " ".join(sorted(dependencies)),
        "messages": " ".join(f"msg/{file.name}" for file in files),
    }
    environment = os.environ | {"AMENT_PREFIX_PATH": sys.prefix, "CMAKE_PREFIX_PATH": sys.prefix}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(definitions, Path(folder, "msg"))
        Path(folder, "package.xml").write_text(MANIFEST.format(**fields))
        Path(folder, "CMakeLists.txt").write_text(CMAKE.format(**fields))
        options = [f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DPython3_EXECUTABLE={sys.executable}"]
        for arguments in (
            ["-S", ".", "-B", "build", "-DBUILD_TESTING=OFF", *options],
            ["--build", "build", "--target", "install"],
        ):
            done = subprocess.run(
                ["cmake", *arguments], cwd=folder, env=environment, capture_output=True, text=True
            )
            if done.returncode:
                sys.exit(f"{definitions.name} did not build:\n{done.stdout}{done.stderr}")
    print(f"built {definitions.name}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    packages = sorted(Path(__file__).with_name("message_definitions").iterdir())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda package: build(package, Path(sys.argv[1]).resolve()), packages))
