# conda env create -f environment.yml && conda activate rqoc && snakemake --cores 2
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
