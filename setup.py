"""Maps the repository's folders to packages. All other metadata is in pyproject.toml."""

from setuptools import find_packages, setup

folders = {"gearwise_rules": "rules", "gearwise_schemas": "schemas"}
packages = list(folders)
for root in ("engine", "plugins"):
    found = find_packages(root)
    packages += found
    folders |= {name: f"{root}/{name}" for name in found if "." not in name}

DATA = ("toml", "csv", "json", "txt", "md", "html", "css", "js", "svg")
setup(
    packages=packages,
    package_dir=folders,
    package_data={"": ["py.typed", *(f"**/*.{suffix}" for suffix in DATA)]},
)
