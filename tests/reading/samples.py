"""Small files of our own, one for each format. Most describe the same depot and three customers."""

import io

import openpyxl

import workbench as wb

STOPS = """\
id,x,y,demand,ready,due,service
0,0,0,0,0,200,0
1,3,4,10,5,50,2.5
2,6,8,20,0,90,5
3,-4.5,6,15,30,120,5
"""
NAMED_STOPS = """\
Name,Latitude,Longitude,Weight (kg),Opens,Closes,Service time (min)
Dépôt,43.6045,1.444,0,07:30,18:00,0
Café Müller,43.6352,1.3676,1250.5,08:00,12:00,10
"Smith, Sons",43.5613,1.4743,300,09:15,13:30,7.5
Épicerie,43.5832,1.3991,80,13:00,17:00,5
"""
TOLLS = """\
,0,1,2,3
0,0,1.5,2,3
1,4,0,5.25,6
2,7,8,0,9
3,10,11,1200.5,0
"""
ARCS = "from,to,toll\n0,1,1.5\n0,2,2\n0,3,3\n1,2,5.25\n1,3,6\n2,3,9\n"
SOLOMON = """\
tiny

VEHICLE
NUMBER     CAPACITY
  3          30

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0        200          0
    1      3         4         10          5         50        2.5
    2      6         8         20          0         90          5
    3   -4.5         6         15         30        120          5
"""
VRPLIB = """\
NAME : tiny
TYPE : VRPTW
DIMENSION : 4
CAPACITY : 30
VEHICLES : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 -4.5 6
DEMAND_SECTION
1 0
2 10
3 20
4 15
TIME_WINDOW_SECTION
1 0 200
2 5 50
3 0 90
4 30 120
SERVICE_TIME_SECTION
1 0
2 2.5
3 5
4 5
DEPOT_SECTION
1
-1
EOF
"""
EXPLICIT = """\
NAME : tiny
TYPE : TSP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : UPPER_ROW
EDGE_WEIGHT_SECTION
1.5 2 3
4 5
6
EOF
"""
ORIENTEERING = """\
4 1 3 1
0 200
0 0 0 0 0 0 0 0 200
1 3 4 2.5 10 1 1 1 5 50
2 6 8 5 20 1 2 1 2 0 90
3 -4.5 6 5 15 1 1 1 30 120
"""
CHAO = "n 4\nm 2\ntmax 12.5\n0 0 0\n3 4 10\n0 9 20\n6 8 0\n"
PARTITIONING = "3 4\n5 9 3 1 2 3\n4 2 2 1 2\n3 1.5 1 3\n9 9 2 2 3\n"
COVERING = "2 3 1 2 17\n0 1 4.5\n0 2 6\n1 2 3\n1 1 1 0\n2 0 1 1\n"
ROLES = """\
id,x,y,role
base,0,0,depot
post,0,3,mandatory
near,4,0,facility
far,12,0,facility
farm,13,0,customer
"""
TEXTS = {
    "stops": STOPS,
    "named_stops": NAMED_STOPS,
    "matrix": TOLLS,
    "solomon": SOLOMON,
    "vrplib": VRPLIB,
    "explicit": EXPLICIT,
    "orienteering": ORIENTEERING,
    "chao": CHAO,
    "partitioning": PARTITIONING,
    "covering": COVERING,
    "roles": ROLES,
}


def write(folder, content, name="input.dat"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def load(folder, content, **options):
    return wb.load(write(folder, content), **options)


def cells(text):
    """A table's rows as a spreadsheet holds them."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    return [[typed(cell) for cell in line.split(",")] for line in text.splitlines()]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def data(problem):
    return {name: value for name, value in problem._arguments().items() if name != "name"}
