//! WXP's keywords and codes.

use gribnote::Notation::{Wxp, WxpCode};

use crate::{check_refused, check_row, level};

/// The keywords that stand alone, whose code is also the model's.
const ALONE: &str = "1 sfc; 4 frz; 5 lcl; 6 mwnd; 7 trop; 8 top; 200 whole; 204 top_frz; \
    212 lcld_bot; 213 lcld_top; 214 lcld_lyr; 222 mcld_bot; 223 mcld_top; 224 mcld_lyr; \
    232 hcld_bot; 233 hcld_top; 234 hcld_lyr; 242 conv_bot; 243 conv_top; 244 conv_lyr";

const ROWS: [(&str, &str, &str); 24] = [
    ("none", "0,0", ""),
    ("sfc[100]", "1,100", "1=10000"),
    ("500mb", "100,500", "100=50000"),
    ("100-50mb", "101,100050", "100=50000 100=100000"),
    ("190-50mb", "101,190050", "100=50000 1"),
    ("200-50mb", "101,200050", "100=50000 1=0"),
    ("210-50mb", "101,210050", "100=50000 1=10000"),
    ("sl", "102,0", "101"),
    ("1829m", "103,1829", "102=1829"),
    ("10-30m", "104,10030", "102=3000 102=1000"),
    ("2m_ag", "105,2", "103=2"),
    ("0-30m_ag", "106,30", "103=3000 103=0"),
    ("9950sig", "107,9950", "104=0.995"),
    ("100-33sig", "108,100033", "104=0.33 104=1"),
    ("137lev", "109,137", "105=137"),
    ("2-1lev", "110,2001", "105=1 105=2"),
    ("7cm_bg", "111,7", "106=0.07"),
    ("289-100cm_bg", "112,289100", "106=1 106=2.89"),
    ("320K", "113,320", "107=320"),
    ("300-320K", "114,300320", "107=320 107=300"),
    ("30", "115,30", "108=3000"),
    ("0-30mb_ag", "116,30", "108=3000 108=0"),
    ("9950eta", "119,9950", "111=0.995"),
    ("90-40eta", "120,90040", "111=0.4 111=0.9"),
];

#[test]
fn reads_and_writes_each_row() {
    for row in ALONE.split("; ") {
        let (code, keyword) = row.split_once(' ').unwrap();
        check_row(Wxp, keyword, code);
        check_row(WxpCode, &format!("{code},0"), code);
    }
    for (keyword, code, expected) in ROWS {
        assert_eq!(check_row(Wxp, keyword, expected), check_row(WxpCode, code, expected));
    }
    assert_eq!(check_row(Wxp, "snd", "").write(WxpCode).as_deref(), Ok("0,0"));
}

#[test]
fn reads_other_spellings() {
    for (other, usual) in [("50-100mb", "100-50mb"), ("50-190MB", "190-50mb"), ("30mb_ag", "30")] {
        assert_eq!(level(&format!("wxp:{other}")).write(Wxp).as_deref(), Ok(usual));
    }
}

#[test]
fn writes_no_near_miss() {
    for text in ["0.4 hPa", "925-1000 hPa", "500-1900 hPa", "1.5 m agl", "-20 m amsl", "2 PVU"] {
        assert!(level(text).write(Wxp).is_err() && level(text).write(WxpCode).is_err(), "{text}");
    }
}

#[test]
fn refuses_what_the_table_lacks() {
    for text in ["wxp:nosuch", "wxp:1.5m_ag", "wxp:1000-500mb", "wxp:195-50mb", "wxp-code:117,2"] {
        check_refused(text);
    }
}
