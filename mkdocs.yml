site_name: volcycle
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: readthedocs
  highlightjs: false # It would come from a third party, on every visit.
nav:
  - Home: index.md
  - gallery.md
  - Tutorials:
      - tutorials/first_steps.md
      - tutorials/glass.md
      - tutorials/zeolite.md
      - tutorials/rock.md
      - tutorials/flow.md
  - Guides:
      - guides/installing.md
      - guides/workbench.md
      - guides/trees.md
      - guides/python.md
      - guides/atoms.md
      - guides/rings.md
      - guides/pores.md
      - guides/images.md
      - guides/image_pores.md
      - guides/scans.md
      - guides/fields.md
      - guides/study.md
      - guides/saving.md
      - guides/parallel.md
  - Reference:
      - reference/options.md
      - reference/defaults.md
      - reference/bonds.md
      - reference/functions.md
      - reference/filters.md
      - reference/results.md
      - reference/files.md
      - reference/formats.md
      - reference/speed.md
  - Explanation:
      - explanation/persistence.md
      - explanation/paper.md
      - explanation/experiments.md
      - explanation/method.md
      - explanation/diagram.md
      - explanation/solvers.md
      - explanation/scans.md
      - explanation/pores.md
      - explanation/readers.md
