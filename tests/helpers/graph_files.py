"""One small graph in every file format, and a plain view of what a reader made of a file."""

import io
import zipfile

import explicit

# Node 5 has no edge. Each text holds the arcs ARCS among the nodes 1 to 4.
ARCS = {(1, 2): 7, (2, 3): 12, (3, 1): 40, (3, 4): 5}
SAMPLES = {
    "roads.gr": "c é\np sp 5 4\na 1 2 7\na 2 3 12\nc more\na 3 1 40\na 3 4 5\n",
    "roads.mtx": "%%MatrixMarket matrix coordinate integer general\n% é\n5 5 4\n"
    "1 2 7\n2 3 12\n3 1 40\n3 4 5\n",
    "counted.txt": "5 4\n1 2 7\n2 3 12\n3 1 40\n3 4 5\n",
    "snap.txt": "# é\n# FromNodeId\tToNodeId\tcost\n1\t2\t7\n2\t3\t12\n3\t1\t40\n3\t4\t5\n",
    "roads.csv": 'Weight,Target,Source,note\n7,2,1,"é, or ""e"""\n12,3,2,\n40,1,3,x\n5,4,3,y\n',
    "roads.tsv": "from\tto\tkm\n1\t2\t7,0\n2\t3\t12\n3\t1\t40,00\n3\t4\t5\n",
    "roads.edgelist": "1 2 {'weight': 7, 'a': 'é'}\n2 3 {'weight': 12}\n"
    "3 1 {'weight': np.float64(40.0)}\n3 4 {'weight': 5}\n",
    "roads.net": '% é\n*Vertices 5\n1 "1" 0.1 0.2\n*Arcs\n1 2 7 c Blue\n2 3 12\n*arcs :2 "b"\n'
    "3 1 40\n3 4 5\n*Edgeslist\n5\n",
    "roads.gml": 'Creator "é"\ngraph [\n directed 1\n'
    + "".join(f" node [ id {u} graphics [ x 1.5 ] ]\n" for u in range(1, 6))
    + "".join(f" edge [ source {u} target {v} weight {w} ]\n" for (u, v), w in ARCS.items())
    + "]\n",
    "roads.graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<!-- é -->\n'
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="d" for="edge" attr.name="weight" attr.type="int"><default>7</default></key>\n'
    '<graph edgedefault="directed">\n'
    + "".join(f'<node id="{u}"/>\n' for u in range(1, 6))
    + '<edge source="1" target="2"/>\n'
    + "".join(
        f'<edge source="{u}" target="{v}"><data key="d">{w}</data></edge>\n'
        for (u, v), w in list(ARCS.items())[1:]
    )
    + "</graph>\n</graphml>\n",
}


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return explicit.read(io.BytesIO(data), **options)


def arcs(graph):
    rows = zip(*(part.tolist() for part in graph.edge_arrays()), strict=True)
    return {(graph.nodes[u], graph.nodes[v]): w for u, v, w in rows}


def saved(write, *arguments, **options):
    """The bytes that `write(file, ...)` writes."""
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    """The bytes of an .xlsx file with these lists of rows."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(contents, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return file.getvalue()
