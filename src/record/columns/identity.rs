//! The columns that say what a field is, and from whom.

use super::column::*;
use crate::record::Body;
use crate::tables::codes::Codes;

pub(super) const SOURCE_AND_PARAMETER: &[Column] = columns! {
    Origin {
        centre: Integer, "The originating centre's number.", |r, _| integer(r.centres().0);
        centre_name: Text, "Its name.", |r, _| word(Codes::Centre.word(r.centres().0));
        subcentre: Integer, "The subcentre's number.", |r, _| integer(r.centres().1);
        table_version: Integer, "GRIB1 octet 4, else the master table's version.", |r, _| {
            integer(match r.body {
                Body::Grib1(field) => field.product.table_version,
                Body::Grib2(field) => field.identification.table_version,
                Body::Bufr(report) => report.header.table_version,
            })
        };
        local_table_version: Integer, "The version of the centre's own tables.", |r, _| match r.body {
            Body::Grib1(_) => None,
            Body::Grib2(field) => integer(field.identification.local_table_version),
            Body::Bufr(report) => integer(report.header.local_table_version),
        };
        process: Integer, "The centre's number for the model.", |r, _| match r.body {
            Body::Grib1(field) => integer(field.product.process),
            _ => integer(r.grib2()?.product.process()?[2]),
        };
        mars_class: Text, "ECMWF's class: od, ea.", |r, _| word(Codes::MarsClass.word(r.mars()?.class));
        mars_stream: Text, "ECMWF's stream: oper, enfo.", |r, _| word(Codes::MarsStream.word(r.mars()?.stream));
        mars_type: Text, "ECMWF's type: an, fc, pf.", |r, _| word(Codes::MarsType.word(r.mars()?.kind));
        expver: Text, "ECMWF's experiment version: 0001.", |r, s| shown(r.mars()?.experiment.escape_ascii(), s);
    }
    Parameter {
        discipline: Integer, "The GRIB2 discipline.", |r, _| integer(r.grib2()?.discipline);
        category: Integer, "The GRIB2 parameter category.", |r, _| integer(r.grib2()?.code()?[1]);
        number: Integer, "The parameter's number in its category or table.", |r, _| match r.body {
            Body::Grib1(field) => integer(field.product.number),
            _ => integer(r.grib2()?.code()?[2]),
        };
        name: Text, "The parameter's name.", |r, _| word(r.parameter().name);
        units: Text, "Its units.", |r, _| word(r.parameter().units);
        abbrev: Text, "NCEP's abbreviation: TMP.", |r, _| word(r.parameter().abbrev);
        short_name: Text, "ecCodes' short name: 2t.", |r, _| word(r.concept()?.word());
        param_id: Integer, "ecCodes' parameter identifier: 167.", |r, _| integer(r.concept()?.id()?);
        pdt: Integer, "The GRIB2 product definition template.", |r, _| integer(r.grib2()?.product.template);
        member: Integer, "The ensemble member.", |r, _| integer(r.member()?);
        qualifier: Text, "What else sets the field apart: ens mean, prob >0.25, 10% level.", |r, s| {
            built(s, |out| r.write_qualifier(out))
        };
    }
};

pub(super) const DETAILS: &[Column] = &[];
