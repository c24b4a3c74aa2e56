# conda env create -f environment.yml && conda activate rqoc && RQOC_VENV="$CONDA_PREFIX" ./reproduce
name: rqoc
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
