"""A small invented case, and ways to save it."""

import csv
import io
import json
import zipfile
from datetime import datetime

import openpyxl
import pytest

from models.errors import UnreadableError
from services.intake import read_paths

RESOURCES = """\
resource,owner,zone,kind,dual_fuel,ramp_rate
007,Peña Power,BGE,generator,yes,2.5
NA,"Hale, Orr & Co",PEPCO,combined_cycle,no,
"""
OFFERS = """\
ref,submitted_at,day,resource,schedule,from,to,available,no_load,min_run_time,mw1,price1,mw2,price2
a,2026-07-14 09:00,2026-07-15,007,99,,,yes,1250,1.5,50,-25,100,30.125
b,2026-07-14 13:45,2026-07-15,NA,1,,,no,,2,80,20.5,,
c,2026-07-15 08:00,2026-07-15,007,99,2026-07-15 23:00,2026-07-16 00:00,,,,50,10,100,35
"""
COMMITMENTS = """\
resource,kind,from,to
007,DA,2026-07-15 06:00,2026-07-15 14:00
007,release,2026-07-15 12:00,
"""
CLEAN = {"resources": RESOURCES, "offers": OFFERS, "commitments": COMMITMENTS}
HEAD = "day,resource,schedule"
SPAN = "2026-07-15 06:00,2026-07-15 08:00"

FEED = """\
bid_datetime_beginning_utc,bid_datetime_beginning_ept,unit_code,bid_slope_flag,mw1,mw2,mw3,bid1,bid2,bid3,\
no_load_cost,cold_start_cost,inter_start_cost,hot_start_cost,max_daily_starts,min_runtime,max_ecomax,avg_ecomax,avg_ecomin
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,U1,True,,40.00,90.00,,-3.00,21.50,100.00,900.00,800.00,700.00,2,0.50,95,90,40
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,U1,True,,40.00,90.00,,-3.00,22.50,100.00,900.00,800.00,700.00,2,0.50,95,90,40
11/3/2026 4:00:00 AM,11/2/2026 11:00:00 PM,U2,False,10.00,,,5.00,,,0.00,0.00,0.00,0.00,,,0,0,-810
"""
PRICES = """\
datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,type,total_lmp_rt,row_is_current,version_nbr
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,42,ELM HUB,HUB,20.5,False,1
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,42,ELM HUB,HUB,21.5,True,2
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,42,ELM HUB,HUB,-4,True,1
"""
METERED = """\
datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,RFC,MIDATL,AA,AREA1,30.5,True
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,RFC,WEST,BB,AREA2,-1,True
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,RTO,RTO,RTO,RTO,60.25,False
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,RFC,MIDATL,AA,AREA1,,True
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,RTO,RTO,RTO,RTO,50,False
"""
DEMAND_BIDS = """\
datetime_beginning_utc,datetime_beginning_ept,area,hrly_da_demand_bid
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,MID_ATLANTIC_REGION,20.0
11/1/2026 5:00:00 AM,11/1/2026 1:00:00 AM,PJM_RTO,60.25
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,WESTERN_REGION,10.0
11/1/2026 6:00:00 AM,11/1/2026 1:00:00 AM,PJM_RTO,50.0
"""
GRIDSTATUS = """\
Time,Interval Start,Interval End,Market,Location Id,Location Name,Location Short Name,Location Type,LMP,Energy,\
Congestion,Loss
2026-11-01 01:00:00-04:00,2026-11-01 01:00:00-04:00,2026-11-01 01:00:00-05:00,DAY_AHEAD_HOURLY,42,ELM HUB,ELM,HUB,\
31.25,30.0,1.0,0.25
2026-11-01 01:00:00-05:00,2026-11-01 01:00:00-05:00,2026-11-01 02:00:00-05:00,REAL_TIME_HOURLY,42,ELM HUB,ELM,HUB,\
28.5,28.0,0.4,0.1
"""
POSTINGS = """\
<?xml version="1.0" encoding="UTF-8"?>
<ns2:EmergencyProcedures xmlns:ns2="http://www.pjm.com/external/schemas/emergencyprocedures/v1">
  <EmergencyMessage>
    <messageId>700001</messageId>
    <messageType>Hot Weather Alert</messageType>
    <postedTimestamp>2026-07-13T13:10Z</postedTimestamp>
    <pjmDrill>false</pjmDrill>
    <message>Invented text.</message>
    <effectiveStartTime>2026-07-13T13:10Z</effectiveStartTime>
    <effectiveEndTime>2026-07-16T03:59Z</effectiveEndTime>
    <applicableStartTime>2026-07-15T04:00Z</applicableStartTime>
    <applicableEndTime>2026-07-16T03:59Z</applicableEndTime>
    <Region><regionName>DOM</regionName></Region>
  </EmergencyMessage>
  <EmergencyMessage>
    <messageId>700002</messageId>
    <messageType>Cold Weather Alert</messageType>
    <postedTimestamp>2026-07-13T15:00Z</postedTimestamp>
    <pjmDrill>true</pjmDrill>
    <effectiveStartTime>2026-07-13T15:00Z</effectiveStartTime>
    <effectiveEndTime>2026-07-16T03:59Z</effectiveEndTime>
    <Region><regionName>AEP</regionName></Region>
  </EmergencyMessage>
</ns2:EmergencyProcedures>
"""
GATEWAY = """\
<?xml version="1.0" encoding="UTF-8"?>
<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header/><s:Body>
<SubmitRequest xmlns="http://emkt.pjm.com/emkt/xml">
  <ScheduleOffer location="007" schedule="99" day="2026-11-01" slope="TRUE">
    <OfferSegment MW="50" price="-2.5"/><OfferSegment MW="100" price="30"/>
  </ScheduleOffer>
  <ScheduleDetail location="007" schedule="1" day="2026-11-01">
    <EconomicLimits minMW="50" maxMW="100"/>
    <Runtimes>
      <MinimumRuntime>2</MinimumRuntime><MaximumRuntime>20</MaximumRuntime><MinimumDowntime>3</MinimumDowntime>
      <ColdStartupTime>1.5</ColdStartupTime><ColdNotificationTime>0.5</ColdNotificationTime>
      <MaximumDailyStarts>4</MaximumDailyStarts><MaximumWeeklyStarts>14</MaximumWeeklyStarts>
    </Runtimes>
    <StartupCosts>
      <NoLoadCost>100</NoLoadCost><ColdStartupCost>900</ColdStartupCost>
      <IntermediateStartupCost>800</IntermediateStartupCost><HotStartupCost>700</HotStartupCost>
    </StartupCosts>
    <FuelTypes><Primary>Gas</Primary></FuelTypes>
  </ScheduleDetail>
  <ScheduleSelection location="007" schedule="1" day="2026-11-01"><Available>False</Available></ScheduleSelection>
  <UnitUpdate location="007" day="2026-11-01">
    <UnitUpdateHourly hour="02"><EconomicLimits minMW="40" maxMW="90"/></UnitUpdateHourly>
    <UnitUpdateHourly hour="2" isDuplicateHour="true"><NotificationTime>1</NotificationTime></UnitUpdateHourly>
  </UnitUpdate>
  <UnitParameterLimitSet day="2026-11-01">
    <UnitParameterLimits location="007">
      <MinimumRuntimeLimit>2</MinimumRuntimeLimit><TurnDownRatioLimit>1.5</TurnDownRatioLimit>
    </UnitParameterLimits>
  </UnitParameterLimitSet>
</SubmitRequest></s:Body></s:Envelope>
"""


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows, separator=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return out.getvalue()


def as_excel_holds(text):
    if text[:4].isdigit() and "-" in text:
        return datetime.fromisoformat(text)
    if text.lstrip("-").replace(".", "").isdigit() and text != "007":
        return float(text)
    return {"": None, "yes": True, "no": False}.get(text, text)


def workbook_of(tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in rows_of(text):
            sheet.append([as_excel_holds(cell) for cell in row])
    return book


def items(text):
    def typed(cell):
        return json.loads(cell.lower()) if cell.lower().lstrip("-").replace(".", "").isdigit() else cell

    header, *rows = rows_of(text)
    flags = {"True": True, "False": False, "": None}
    return [{name: flags.get(cell, typed(cell)) for name, cell in zip(header, row, strict=True)} for row in rows]


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def content(facts):
    """The records without their file and line, as text, so that 99 and 99.0 or 0.0 and -0.0 differ."""
    return {name: [repr(row[:-2]) for row in rows] for name, rows in facts.tables().items() if rows}


class Folder:
    def __init__(self, path):
        self.path = path
        self._made = 0

    def save(self, files):
        """A new folder with these files. A name with no suffix is a CSV file's."""
        self._made += 1
        folder = self.path / str(self._made)
        for name, data in files.items():
            file = folder / (name if "." in name else f"{name}.csv")
            file.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(data, openpyxl.Workbook):
                data.save(file)
            else:
                file.write_bytes(data.encode() if isinstance(data, str) else data)
        return folder

    def read(self, files, **options):
        return read_paths([self.save(files)], **options)

    def content(self, files):
        return content(self.read(files).facts)

    def faults(self, files):
        with pytest.raises(UnreadableError) as caught:
            self.read(files)
        return caught.value.faults

    def fault(self, files):
        (fault,) = self.faults(files)
        return fault
