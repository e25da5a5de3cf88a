# From the root of the checkout: docker build -f cluster/kubernetes/Dockerfile -t distopt .
FROM python:3.11-slim

# KubeRay's probes call wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY conf /src/conf
COPY distopt /src/distopt
COPY experiments/studies /src/experiments/studies
RUN pip install --no-cache-dir --constraint /src/constraints.txt '/src[cluster]' && rm -rf /src

RUN useradd --create-home --uid 1000 distopt
USER 1000
WORKDIR /home/distopt

# The compiled search is used by pods with the builder's kind of processor. Others compile once.
RUN for problem in mill density harvest bucking; do \
      python -c "import distopt; distopt.solve('example:$problem', time_limit=0, cluster='inline')"; \
    done
