//! The columns that say what a field is, and from whom.

use super::column::*;
use crate::tables::codes::Codes;

pub(super) const SOURCE_AND_PARAMETER: &[Column] = columns! {
    Origin of |r| Some(r.maker()), {
        centre: Integer, "The originating centre's number.", |m, _| integer(m.centre);
        centre_name: Text, "Its name.", |m, _| word(Codes::Centre.word(m.centre));
        subcentre: Integer, "The subcentre's number.", |m, _| integer(m.subcentre);
        table_version: Integer, "GRIB1 octet 4, else the master table's version.", |m, _| integer(m.table_version);
        local_table_version: Integer, "The version of the centre's own tables.", |m, _| integer(m.local_table_version?);
        process: Integer, "The centre's number for the model.", |m, _| integer(m.process?);
        mars_class: Text, "ECMWF's class: od, ea.", |m, _| word(Codes::MarsClass.word(m.mars?.class));
        mars_stream: Text, "ECMWF's stream: oper, enfo.", |m, _| word(Codes::MarsStream.word(m.mars?.stream));
        mars_type: Text, "ECMWF's type: an, fc, pf.", |m, _| word(Codes::MarsType.word(m.mars?.kind));
        expver: Text, "ECMWF's experiment version: 0001.", |m, s| shown(m.mars?.experiment.escape_ascii(), s);
    }
    Parameter of |r| r.naming(), {
        discipline: Integer, "The GRIB2 discipline.", |n, _| integer(n.discipline?);
        category: Integer, "The GRIB2 parameter category.", |n, _| integer(n.category?);
        number: Integer, "The parameter's number in its category or table.", |n, _| integer(n.number?);
        name: Text, "The parameter's name.", |n, _| word(n.name.0);
        units: Text, "Its units.", |n, _| word(n.units.0);
        abbrev: Text, "NCEP's abbreviation: TMP.", |n, _| word(n.abbrev.0);
        short_name: Text, "ecCodes' short name: 2t.", |n, _| word(n.short_name.0);
        param_id: Integer, "ecCodes' parameter identifier: 167.", |n, _| integer(n.id?);
    }
    Parameter {
        pdt: Integer, "The GRIB2 product definition template.", |r, _| integer(r.grib2()?.product.template);
        member: Integer, "The ensemble member.", |r, _| integer(r.member()?);
    }
    Parameter of |r| r.marks(), {
        qualifier: Text, "What else sets the field apart: ens mean, prob >0.25, 10% level.", |m, s| {
            built(s, |out| m.0.write_qualifier(out))
        };
    }
};

pub(super) const DETAILS: &[Column] = columns! {
    Details of |r| r.marks(), {
        source: Text, "What else tells whose field it is: system=5 method=1.", |m, s| {
            built(s, |out| m.0.write_source_details(out))
        };
    }
    Details {
        process_type: Integer, "GRIB2 table 4.3: 0 is an analysis, 2 a forecast.", |r, _| integer(r.process_type()?);
        forecast_month: Integer, "The last month that a monthly product covers, from 1.", |r, _| {
            integer(r.months()?.end)
        };
        extra_id: Text, "A hash of the octets that set the field apart and have no column.", |r, s| {
            shown(format_args!("x{:012x}", r.extra_id()?), s)
        };
    }
};
