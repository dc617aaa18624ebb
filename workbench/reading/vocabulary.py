"""The words of headers, in lower case and without accents, spaces or punctuation."""

#: Two columns with these names for one role contradict each other.
NAMES = {
    "id": "id stopid customerid custid clientid nodeid locationid siteid custno customerno "
    "customernumber stopno",
    "x": "x xcoord xcoordinate coordx xpos posx easting x1",
    "y": "y ycoord ycoordinate coordy ypos posy northing y1",
    "x2": "x2 xcoord2",
    "y2": "y2 ycoord2",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand demands quantity qty load weight volume delivery pallets parcels units q "
    "amount size",
    "ready": "ready readytime earliest earliesttime earlieststart earliestarrival early open opens "
    "opening opentime openingtime start starttime from twstart twopen twearly twfrom windowstart "
    "windowopen windowfrom timewindowstart timefrom notbefore",
    "due": "due duedate duetime latest latesttime lateststart latestarrival late close closes "
    "closing closetime closingtime end endtime to until deadline twend twclose twlate twto "
    "windowend windowclose windowto timewindowend timeto notafter",
    "window": "window timewindow tw slot timeslot openinghours",
    "service": "service servicetime serviceduration duration stoptime dwell dwelltime "
    "unloadingtime handlingtime visittime",
    "profit": "profit score prize reward",
    "role": "role",
    "depot": "depot isdepot",
    "capacity": "capacity vehiclecapacity truckcapacity",
    "vehicles": "vehicles fleet fleetsize numberofvehicles numvehicles maxvehicles",
    "speed": "speed speedkmh speedkph speedmph",
    "radius": "radius",
    "max_stops": "maxstops",
    "max_length": "maxlength",
}
#: These serve where no column has one of the above, if their cells fit.
OTHER_NAMES = {
    "x": "east rechtswert utmx abscisse",
    "y": "north hochwert utmy ordonnee",
    "lat": "breite breitengrad latitud latitudine breedtegraad szerokosc",
    "lon": "laengengrad langengrad lange longitud longitudine lengtegraad dlugosc",
    "demand": "waste abholmenge parcelcount "
    "wt wgt vol cube mass orderedquantity menge liefermenge bedarf nachfrage gewicht "
    "volumen anzahl poids quantite demande colis demanda cantidad peso carga bultos "
    "quantita domanda quantidade aantal hoeveelheid vraag waga ilosc vikt",
    "ready": "twmin windowmin begin begins starts after availablefrom openfrom opensat "
    "noearlierthan notearlierthan twa e von ab beginn fruhestens fruehestens fruhester offnet "
    "offnung de debut ouverture auplustot desde inicio apertura abre abertura da dalle inizio van "
    "vanaf od",
    "due": "twmax windowmax by before ends finish till cutoff dueby availableuntil availableto "
    "openuntil opento closesat nolaterthan latestby twb l bis ende spatestens spaetestens "
    "spatester schliesst frist a fin fermeture auplustard limite hasta cierre cierra fim ate "
    "notlaterthan fechamento alle fine chiusura entro tot eind einde do",
    "window": "windows timewindows hours zeitfenster lieferfenster lieferzeitfenster "
    "offnungszeit offnungszeiten oeffnungszeiten creneau horaire horaires plagehoraire fenetre "
    "ventana ventanahoraria horario franja franjahoraria orario orari fasciaoraria finestra "
    "janela tijdvenster venstertijd openingstijden okno oknoczasowe",
    "service": "svc unload unloading offload offloading loading handling onsite timeonsite "
    "minutesonsite timeatstop timeperstop servicing servicezeit servicedauer standzeit "
    "entladezeit abladezeit dauer aufenthalt duree dechargement servicio duracion descarga "
    "servizio durata sosta servico duracao servicetijd lostijd duur",
    "profit": "gewinn beneficio profitto",
    "capacity": "cap payload vancapacity loadcapacity weightcapacity volumecapacity kapazitat "
    "kapazitaet nutzlast capacite capacidad capacita capacidade capaciteit maxload maxweight "
    "maxcapacity maxpayload truckpayload vehiclepayload tankcapacity",
    "vehicles": "fahrzeuge vehicules vehiculos veicoli voertuigen",
    "speed": "vehiclespeed travelspeed drivingspeed geschwindigkeit vitesse velocidad velocita "
    "velocidade snelheid",
}
#: Of these, those that mean a window only beside a word for time, or over clock times.
VAGUE = "to from by before after a ab de da do od e l van tot fin fine fim ate finish"
#: Over clock times, one of these tells the end of a window in any name: "Promised by".
SIDES = {
    "ready": "ready earliest earlier start begin open opens from after lower min",
    "due": "due latest later deadline end close closes by before until till upper",
}
#: Words that add nothing to a name: "Total order weight" is a weight.
FILLERS = (
    "delivery deliver delivered deliveries drop pickup collection order ordered customer client "
    "stop store site location total gross net of the at in must be gps geo coord coordinate "
    "position pos requested estimated est avg average arrival arrive receiving reception business "
    "goods dock opening preferred allowed number no num du d di del la le livraison entrega "
    "consegna lieferung anlieferung um dropoff shipment package consignment spaces "
    "needed required promised appt appointment"
)
TIME_WORDS = (
    "time times window tw slot hour hours duration zeit uhrzeit zeitfenster heure temps creneau "
    "fenetre hora horario tiempo ventana ora orario tempo janela tijd"
)
#: Names that serve, best first, only where no column has the role's own.
STAND_INS = {
    "id": "no nr number node stop customer cust client code name customername stopname label "
    "location site index",
    "role": "type kind",
}
#: The last word of a column that tells the stops apart, as in store_id.
NAMING = (
    r"(?:^|.*(?:store|shop|order|job|place|point|account|outlet|stop|customer|client|site|node"
    r"|branch))"
    r"(?:id|code|ref|no|nr|number|name|key)$|.*\b(?:id|ref|name)$|.*(?:nummer|kundennr)$"
    r"|(?:store|shop|outlet|place|point|job|order|account|company|city|town|destination|reference"
    r"|kunde|kundenname|filiale|ort|standort|nom|nombre|nome|naam|cliente|klant|magasin|tienda"
    r"|codigo|codice|numero|nazwa)$"
)
#: Columns of remarks and records, whose times limit nothing.
RECORDS = (
    r"note|remark|comment|instruction|descr|address|creat|updat|modif|order(?:ed|time|date)|stamp"
    r"|^(?:eta|etd|ata)$|actual|last(?:visit|order|deliver|seen)|previous|planned|arrived|bemerk"
)
LOADS = "several kinds of load"
UNMODELLED = {
    "pickups": r"pickup|backhaul|linehaul|collect|^returns?$|^dropoff",
    "precedence between stops": r"preced|predecessor|successor|sibling|^(before|after|pair\w*)$",
    "several windows at a stop": r"^(ready|due|open|close|start|end|earliest|latest|tw|"
    r"(time)?window)\D*[2-9]",
    LOADS: r"^(demand|load|weight|volume|capacity|quantity)\D*[2-9]|compartment",
    "skills or kinds of vehicle": r"skill|vehicle|truck|fleet|^driver(id)?$|compatib|refrigerat",
    "limits on a route's duration, length or stops": r"^max|limit$|routeduration|shift|ridetime",
    "breaks": r"break|lunch|pause|^closed(hours|from|between)|blackout",
    "release times": r"release",
    "priorities or penalties": r"priorit|penalt|lateness",
    "optional stops without a profit": r"^(is)?(optional|required|mandatory|mustvisit)$",
    "visits over several days": r"frequency|^(visits|periods?|days)$",
    "split deliveries": r"^split",
    "several depots": r"^depot(id|no)$|(home|start|end|assigned)depot",
    "fixed costs": r"fixedcost",
}
#: What a table of stops cannot say, and something else can.
ELSEWHERE = {
    LOADS: " without a capacity for each",
    **dict.fromkeys(
        [
            "skills or kinds of vehicle",
            "limits on a route's duration, length or stops",
            "several depots",
            "fixed costs",
        ],
        " in a column of the stops, but in a table of vehicles: see fleet=",
    ),
}
TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal"}
YES = {"1", "1.0", "true", "yes", "y", "x", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
NO = {"", "0", "0.0", "false", "no", "n", "-", "nein", "nee", "non", "falsch", "faux"}
#: The titles of a workbook's sheet of vehicles.
FLEETS = (
    "vehicles vehicle fleet trucks vans vehicletypes fahrzeuge fuhrpark flotte vehicules vehiculos "
    "flota veicoli voertuigen"
)
#: The columns of such a table, but for those like "fixed cost" and "CO2 per km".
OF_VEHICLES = {
    "name": "name vehicle vehiclename kind type vehicletype id vehicleid model truck van fahrzeug",
    "count": "count number quantity qty vehicles available numavailable numberofvehicles anzahl",
    "capacity": "capacity",
    "start": "start depot startdepot from origin base home homedepot startlocation",
    "end": "end enddepot to destination endlocation returnto",
    "returns": "returns return returntodepot roundtrip",
    "shift": "shift hours workinghours window timewindow",
    "earliest": "earliest shiftstart starttime earlieststart earliestdeparture ready twearly",
    "latest": "latest shiftend endtime latestend latestreturn due twlate",
    "max_length": "maxlength range maxrange maxdistance maxkm maxmiles reichweite",
    "max_duration": "maxduration maxhours maxtime maxshift shiftlength shiftduration "
    "maxworkingtime maxrouteduration",
    "max_stops": "maxstops maxcustomers maxvisits maxorders",
    "serves": "serves customers allowedcustomers allowedclients",
    "speed": "speed averagespeed",
}
RATES = "rate variablecost unitdistancecost distancecost"
UNMODELLED_OF_VEHICLES = (
    r"skill|refrigerat|compartment|break|lunch|overtime|reload|trips|zone|territor|restrict"
    r"|perh|/ ?h|hourly|permin|perstop|^min"
)
