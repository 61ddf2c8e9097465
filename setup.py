from setuptools import find_packages, setup

setup(
    name="fsr_obstacles",
    version="0.1.0",
    packages=find_packages(include=["fsr_obstacles*"]),
    entry_points={
        "console_scripts": [
            "fsr-obstacles = fsr_obstacles.cli.main:main",
            "keepout_node = fsr_obstacles.ros.main:main",
        ]
    },
)
