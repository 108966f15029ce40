"""What the first release, 69adfcd, offered.

A later release may add names, keyword parameters, flags, JSON keys and URL parameters. It may
not remove or change these, nor add or move a column. The tests beside this file use only public
surfaces and nothing else under `tests`, so the folder can be copied onto that commit and run.
"""

# Python

NAMES = (
    "Cancelled Comparison DataError Dataset Goal LimitError Profile Result SettingError "
    "VcsampleError compare mine profile read required_size save"
)

# A default of `...` is internal: the parameter need only stay optional.
SIGNATURES = {
    "read": "data, *, layout=None, separator=None, encoding=None, basket_columns=(), "
    "item_column=None, quantity_column=None, exclude=(), keep_case=False, sheet=None, "
    "header=None, stream=None, client=None, progress=...",
    "profile": "data, *, client=None, progress=...",
    "Goal": "task='itemsets', *, error='absolute', epsilon=None, delta=0.1, theta=0.02, k=50, "
    "gamma=0.5, max_length=None, c=0.5, c_relative=1.0",
    "required_size": "goal, d, kth_frequency=None",
    "mine": "data, goal=None, *, method='vc', engine='native', replicate=1, seed=None, "
    "verify=False, sample_size=None, samples=5, max_patterns=1_000_000, client=None, progress=...",
    "compare": "result, data, *, max_patterns=1_000_000, progress=...",
    "save": "result, path",
}

GOAL = "task error epsilon delta theta k gamma max_length c c_relative"
ROUND = "test_size family_size delta_itemsets delta_rules delta_outside passed pilot_size"
VERIFICATION = "passes border_size"
PROMISE = "name statement violations kept"

ATTRIBUTES = {
    "Goal": GOAL,
    "Dataset": "name baskets layout notes",
    "Profile": "baskets distinct_baskets items max_length d_bound d_index antichain chains",
    "Result": "goal method seed baskets sample_size exact guaranteed promise notes seconds "
    "rounds verification to_frame __len__",
    "Comparison": "close precision recall exact_count promises true_frequencies "
    "frequency_errors true_confidences confidence_errors",
}

ERROR_BASES = {
    "VcsampleError": "Exception",
    "DataError": "VcsampleError",
    "SettingError": "VcsampleError ValueError",
    "LimitError": "VcsampleError",
    "Cancelled": "VcsampleError",
}

# The command line. Each flag has (its default, a value that it takes), as they are typed.
# None is a default that cannot be typed, or the value of a flag that takes none.

SWITCH = (None, None)
GOAL_FLAGS = {
    "--task": ("itemsets", "rules"),
    "--error": ("absolute", "relative"),
    "--epsilon": ("0.01", "0.03"),
    "--delta": ("0.1", "0.2"),
    "--theta": ("0.02", "0.3"),
    "--k": ("50", "3"),
    "--gamma": ("0.5", "0.7"),
    "--max-length": (None, "2"),
    "--c": ("0.5", "0.6"),
    "--c-relative": ("1", "2"),
}
RELATIVE_EPSILON = "0.05"
READING_FLAGS = {
    "--layout": (None, "long"),
    "--separator": (None, "tab"),
    "--encoding": (None, "cp1252"),
    "--basket-column": (None, "order"),
    "--item-column": (None, "product"),
    "--quantity-column": (None, "units"),
    "--exclude": (None, "bag"),
    "--keep-case": SWITCH,
    "--sheet": (None, "March"),
    "--header": SWITCH,
    "--no-header": SWITCH,
    "--stream": SWITCH,
    "--no-stream": SWITCH,
    "--scheduler": (None, "local"),
}
FLAGS = {
    "app": {
        "--data": (None, "."),
        "--port": (None, "8502"),
        "--address": ("127.0.0.1", "localhost"),
        "--scheduler": (None, "local"),
        "--browser": SWITCH,
        "--no-browser": SWITCH,
    },
    "profile": {"--json": SWITCH, **READING_FLAGS},
    "size": {
        "--d": (None, "80"),
        "--baskets": (None, "1000"),
        "--replicate": ("1", "10"),
        "--json": SWITCH,
        **GOAL_FLAGS,
        **READING_FLAGS,
    },
    "mine": {
        "--method": ("vc", "exact"),
        "--engine": ("native", "apriori"),
        "--replicate": ("1", "10"),
        "--seed": (None, "7"),
        "--max-patterns": ("1000000", "10"),
        "--samples": ("5", "7"),
        "--sample-size": (None, "100"),
        "--verify": SWITCH,
        "--compare": SWITCH,
        "--limit": (None, "3"),
        "--output": (None, "out.csv"),
        "--json": SWITCH,
        **GOAL_FLAGS,
        **READING_FLAGS,
    },
    "study": {
        "--sample-size": (None, "100"),
        "--runs": ("5", "2"),
        "--timing": SWITCH,
        "--seed": (None, "7"),
        "--max-patterns": ("1000000", "10"),
        "--output": (None, "out.csv"),
        "--json": SWITCH,
        **GOAL_FLAGS,
        **READING_FLAGS,
    },
    "generate": {
        "--output": (None, "out.dat"),
        "--baskets": (None, "20"),
        "--d": ("10", "3"),
        "--seed": ("0", "7"),
    },
}
CHOICES = {
    "task": "itemsets top-k rules",
    "error": "absolute relative",
    "method": "vc certified parma exact",
    "engine": "native fpgrowth apriori",
}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
EXAMPLE_BASKETS = {"toy": 4, "quest-50": 50, "quest-50-7": 50, "tight": 11, "tight-3": 4}
GENERATED_BASKETS = {"quest": 100_000, "tight": 11}

# The bytes of a file, the flags that it is read with, and the items that it then holds.
READINGS = [
    (b"a,b\nb,c\n", "--layout baskets --no-header", "a b c"),
    (b"a,b\nb,c\n", "--layout baskets --header", "b c"),
    (b"a,b\n1,0\n1,1\n", "--layout onehot", "a b"),
    (b"a,b\nx,y\nx,z\n", "--layout table --header", "a=x b=y b=z"),
    (b"a,b\nb,c\n", "--layout baskets --separator none --no-header", "a,b b,c"),
    (b"\xe4,b\nb,c\n", "--layout baskets --no-header --encoding cp1251", "b c д"),
    (b"a,b\nb,c\n", "--layout baskets --no-header --exclude a --exclude c", "b"),
    (b"a,b\nA,b\n", "--layout baskets --no-header --keep-case", "A a b"),
    (b"p,q,r\n1,a,x\n1,b,y\n", "--layout long --basket-column p --item-column r", "x y"),
    (
        b"p,q,r\n1,a,2\n1,b,-1\n2,c,1\n",
        "--layout long --basket-column p --item-column q --quantity-column r",
        "a c",
    ),
]

EXIT_CODES = {
    "--version": 0,
    "--help": 0,
    "mine -h": 0,
    "mine example:toy": 0,
    "profile example:toy": 0,
    "size --d 80": 0,
    "study example:toy --sample-size 10": 0,
    "unknown": 2,
    "mine": 2,
    "mine example:toy --unknown": 2,
    "mine example:toy --method unknown": 2,
    "mine example:toy --epsilon 5": 2,
    "mine example:toy --max-patterns 1": 2,
    "mine example:toy --output out.unknown": 2,
    "mine missing.csv": 2,
    "size": 2,
    "size example:toy --d 80": 2,
    "study example:toy --timing --runs 2": 2,
    "generate quest": 2,
    "generate unknown --output out.dat": 2,
    "app --data missing": 2,
}
INTERRUPTED = 130

# JSON. For each command, the keys of the object at each path; "" is the whole answer, and a
# list stands for each of its entries.

MINE = {
    "": "method goal seed baskets sample_size exact guaranteed promise count seconds notes",
    "goal": GOAL,
    "seconds": "kernels read mine sort",
}
COMPARISON = "close precision recall exact_count max_frequency_error promises"
SIZE = {"": "required sample_size whole_dataset d_index baskets notes"}
PROFILE = {"": "baskets distinct_baskets items max_length d_bound d_index antichain layout notes"}
ERROR_RUN = (
    "sample_size run seed close count precision recall largest_frequency_error "
    "mean_frequency_error largest_confidence_error mean_confidence_error failure"
)
TIMING_RUN = "threshold method seconds sample_size exact count d_index_seconds failure"
JSON_KEYS = {
    "profile example:toy": PROFILE,
    "size example:toy": SIZE,
    "size --d 80": SIZE,
    "mine example:toy": MINE | {"itemsets": "items frequency"},
    "mine example:toy --task top-k --k 3": MINE | {"itemsets": "items frequency"},
    "mine example:toy --task rules": MINE
    | {"rules": "antecedent consequent frequency confidence lift"},
    "mine example:toy --replicate 1000000 --method certified": MINE | {"rounds": ROUND},
    "mine example:toy --replicate 1000000 --verify": MINE
    | {"verification": VERIFICATION, "seconds": "kernels read mine sort verify"},
    "mine example:toy --compare": MINE
    | {
        "comparison": COMPARISON,
        "comparison.promises": PROMISE,
        "seconds": "kernels read mine sort compare",
    },
    "mine example:toy --compare --task rules": MINE
    | {"comparison": f"{COMPARISON} max_confidence_error", "comparison.promises": PROMISE},
    "study example:toy --sample-size 10": {
        "": "baskets seed runs notes required certified sufficient",
        "runs": ERROR_RUN,
    },
    "study example:toy --timing": {"": "baskets seed runs notes", "runs": TIMING_RUN},
}

# Columns, in their order. Intervals follow only where `certified` sampled and did not verify,
# and the exact values come last, with --compare.

FRAME_COLUMNS = {
    "itemsets": "support,itemsets",
    "rules": "antecedents,consequents,antecedent support,consequent support,support,confidence,"
    "lift,representativity,leverage,conviction,zhangs_metric,jaccard,certainty,kulczynski",
}
FRAME_INTERVALS = {
    "itemsets": "support_low,support_high,certain",
    "rules": "support_low,support_high,confidence_low,confidence_high,certain",
}
TABLE_COLUMNS = {  # Of CSV, Excel and Parquet.
    "itemsets": "items,frequency",
    "rules": "antecedent,consequent,frequency,confidence,lift,antecedent_frequency,"
    "consequent_frequency,leverage,conviction,zhangs_metric,jaccard,certainty,kulczynski",
}
JSON_COLUMNS = {
    "itemsets": "items,frequency",
    "rules": "antecedent,consequent,frequency,confidence,lift",
}
EXPORT_INTERVALS = {
    "itemsets": "frequency_low,frequency_high,certain",
    "rules": "frequency_low,frequency_high,confidence_low,confidence_high,certain",
}
EXPORT_COMPARED = {"itemsets": "exact_frequency", "rules": "exact_frequency,exact_confidence"}
STUDY_COLUMNS = {"--sample-size 10": ERROR_RUN, "--timing": TIMING_RUN}
ABOUT_SHEET = "result promise method seed task error epsilon delta theta k gamma c c_relative"

# How each format spells the itemset of "milk" and "salt, coarse".
ITEM_CELLS = {
    "csv": '{milk, "salt, coarse"}',
    "xlsx": 'milk, "salt, coarse"',
    "parquet": ["milk", "salt, coarse"],
    "json": ["milk", "salt, coarse"],
}

# The app. Streamlit takes a page's path from the name of its script.

PAGES = {
    "/": "app.py",
    "/dimension": "pages/dimension.py",
    "/size": "pages/size.py",
    "/mine": "pages/mine.py",
    "/explore": "pages/explore.py",
    "/study": "pages/study.py",
    "/learn": "pages/learn.py",
}

# Each URL parameter has (its default, another value). None is a default that cannot be typed.
PARAMETERS = {
    **{flag.removeprefix("--"): values for flag, values in GOAL_FLAGS.items()},
    "method": ("vc", "certified"),
    "engine": ("native", "apriori"),
    "replicate": ("1", "10"),
    "seed": ("0", "7"),
    "samples": ("5", "7"),
    "sample-size": (None, "100"),
    "max-patterns": ("1000000", "5000"),
    "verify": ("false", "true"),
    "compare": ("true", "false"),
    "d": (None, "80"),
    "baskets": (None, "1000000000"),
    "longest": (None, "90"),
    "items": (None, "500"),
}
READING_PARAMETERS = {  # Beside `file` or `upload`. A list is a repeated parameter.
    "layout": (None, "long"),
    "separator": (None, "tab"),
    "encoding": (None, "cp1252"),
    "basket-column": (None, ["customer", "day"]),
    "item-column": (None, "product"),
    "quantity-column": (None, "units"),
    "exclude": (None, ["bag", "deposit"]),
    "keep-case": ("false", "true"),
    "sheet": (None, "March"),
    "header": (None, "false"),
}
FIRST_DATA = {"example": "complete-journey", "replicate": "10000"}

# A link, and the sample size that /size then shows.
LINKED_SIZES = {
    "": 1_186_052,
    "example=toy": 86_052,
    "example=toy&d=80": 1_646_052,
    "example=toy&d=80&epsilon=0.02&delta=0.01&c=1": 846_052,
}
