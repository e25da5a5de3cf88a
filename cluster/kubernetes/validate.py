"""Checks job.yaml against KubeRay's schema, with no Kubernetes.

    python cluster/kubernetes/validate.py SCHEMA [JOB]

SCHEMA is KubeRay's ray.io_rayjobs.yaml, or the OpenAPI schema of a RayJob alone.
"""

import sys
from pathlib import Path

import yaml
from jsonschema import Draft4Validator


def closed(schema):
    """Kubernetes drops a key that it does not know, and here that is a fault."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:  # to Kubernetes' own metadata
        return {}
    parts = {key: closed(part) for key, part in schema.items()}
    return ({"additionalProperties": False} if "properties" in schema else {}) | parts


def faults(schema, job):
    if schema.get("kind") == "CustomResourceDefinition":
        versions = {version["name"]: version for version in schema["spec"]["versions"]}
        schema = versions[job["apiVersion"].partition("/")[2]]["schema"]["openAPIV3Schema"]
    errors = Draft4Validator(closed(schema)).iter_errors(job)
    return [f"{error.json_path}: {error.message}" for error in errors]


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    paths = [*sys.argv[1:], Path(__file__).with_name("job.yaml")][:2]
    found = faults(*(yaml.safe_load(Path(path).read_bytes()) for path in paths))
    print("\n".join(found) or f"{paths[1]} fits the schema.")
    sys.exit(bool(found))
