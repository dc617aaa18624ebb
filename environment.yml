# conda env create --file environment.yml, from the root of the repository
name: routing-workbench
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - cloudpickle>=3.0
  - dask>=2024.9
  - distributed>=2024.9
  - highspy>=1.12
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - platformdirs>=4.0
  - pooch>=1.8
  - psutil>=5.9
  - pyomo>=6.9.3
  - tqdm>=4.66
  - pip
  - pip:
      - moocore>=0.1.7
      - VRPSolverEasy==0.1.4
      - --editable .
