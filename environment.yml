name: mtsp-workbook
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  # pyproject.toml lists the packages, so that conda and venv users get the same ones.
  - pip:
      - -e .[test]
