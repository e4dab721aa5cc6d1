"""The names of the arrays, ports and filters that more than one module uses.

Scripts and saved files hold these texts, so none may change.
"""

# Arrays of pairs.
PAIR_ID = "PairId"
PARENT_ID = "ParentId"
DEGREE = "Degree"
BIRTH = "Birth"
DEATH = "Death"
PERSISTENCE = "Persistence"
IS_FINITE = "IsFinite"
IS_BONDED = "IsBonded"
NEAR_SURFACE = "NearSurface"
UNIT = "Unit"
BIN = "Bin"
COUNT = "Count"
MULTIPLICITY = "Multiplicity"
DIAGRAM_ARRAYS = PAIR_ID, DEGREE, BIRTH, DEATH, PERSISTENCE, IS_FINITE, NEAR_SURFACE, IS_BONDED

# Arrays of results.
STATUS = "Status"
COEFFICIENT = "Coefficient"
COMPOSITION = "Composition"
POINT_COUNT = "PointCount"
IS_DEATH = "IsDeath"
IS_APART = "IsApart"
MATCH = "Match"
REPRESENTATIVE = "Representative"
EPSILON = "Epsilon"

# Arrays of atoms.
ATOMIC_NUMBER = "AtomicNumber"
SOURCE_POINT_ID = "SourcePointId"
CYCLE_COUNT = "CycleCount"
IS_SHOWN = "IsShown"
SCORE = "Score"
KIND = "Kind"  # What a scene colours by: an atomic number, or FIRST_TYPE and more for types.
COLOUR = "Colour"
NORMALS = "Normals"
FIRST_TYPE, TYPE_COLOURS = 200, 10

# Field data.
LATTICE = "Lattice"
PERIODIC_AXES = "PeriodicAxes"
IS_TABLE = "IsTable"
PERIODIC_DIMENSIONS = "PeriodicDimensions"  # An image repeats for as long as it has these.
IS_PICTURE = "IsPicture"
DECISIONS = "Decisions"

# For the commands' help and for messages.
CELL_FORMS = (
    "a cube's side; a box's three sides; a b c alpha beta gamma; or three vectors, nine numbers"
)


class Port:
    DIAGRAM = "Diagram"
    COMPLEX = "Complex"
    BONDS = "Bonds"
    CYCLES = "Cycles"
    LOOPS = "Loops"
    VOLUMES = "Volumes"
    SIMPLICES = "Simplices"
    CHILDREN = "Children"
    MEASURES = "Measures"
    ATOMS = "Atoms"
    PAIRS = "Pairs"
    PORES = "Pores"
    WINDOWS = "Windows"
    HISTOGRAM = "Histogram"
    AXES = "Axes"
    TREES = "Trees"
    REGIONS = "Regions"
    DENDROGRAM = "Dendrogram"
    NODES = "Nodes"
    READOUT = "Readout"
    EDGES = "Edges"
    BIRTH = "Birth"
    NEIGHBOURS = "Neighbours"
    STICKS = "Sticks"
    BOX = "Box"
    SURFACE = "Surface"
    PICTURE = "Picture"
    # Blocks of a picture, as are most ports of a scene.
    BACKBONE = "Backbone"
    BROKEN = "Broken"
    STRUCTURE = "Structure"


class Filter:
    READER = "CoordinateReader"
    ALPHA = "AlphaPersistence"
    IMAGE = "ImagePersistence"
    MESH = "MeshPersistence"
    VOLUMES = "VolumeOptimalCycles"
    OPTIMAL_CYCLES = "OptimalCycles"
    CURVE = "StableVolumeCurve"
    TREES = "PersistenceTrees"
    MEASURED = "MeasuredDiagram"
    RING_SIZES = "RingSizes"
    PORES = "PoreDiameters"
    PORE_SPACE = "PoreSpace"
    CAGES = "Cages"
    PORE_SIZES = "PoreSizes"
    WIDEST_PATH = "WidestPath"
    MORPHOMETRY = "ImageMorphometry"
    DRAINAGE = "DrainageCurve"
    PLOT = "DiagramPlot"
    SCENE = "CycleScene"
    PICTURE = "CyclePicture"
    DIFFERENCE = "DiagramDifference"
    CURVES = "DiagramCurves"
    OVER_TIME = "PairsOverTime"
    BATCH = "TrajectoryBatch"
    STACK = "ImageStack"


DIAGRAM_MAKERS = Filter.ALPHA, Filter.IMAGE, Filter.MESH
DRAWINGS = Filter.PICTURE, Filter.SCENE
