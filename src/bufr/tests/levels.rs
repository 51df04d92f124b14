//! What a survey finds in each kind of report.

use super::draft::Draft;
use super::*;

#[test]
fn land_stations() {
    let contents = decode(&sample("synop")[0]).unwrap();
    assert_eq!(stations(&contents), ["16080", "16144", "16242"]);
    assert_eq!(bounds(&contents), "41.7997 45.4494 9.2783 12.2372");
    assert_eq!(
        levels(&contents),
        "1:3 102=3:2 102=11.5:2 102=104:2 103=2:6 103=10:6 256:3 256/258=0:9 256/258=1:3 \
         256/258=2:3 256/258=3:3 256/259=1:12"
    );
}

#[test]
fn a_sounding_has_its_pressures_and_not_its_launch_height() {
    let contents = decode(&sample("temp")[0]).unwrap();
    assert_eq!(times(&contents), "2026-01-15T11:02:30Z 2026-01-15T11:02:30Z");
    assert_eq!(
        levels(&contents),
        "1:1 100=10000:5 100=20000:5 100=30000:5 100=50000:5 100=70000:5 100=85000:5 \
         100=92500:5 100=100000:5"
    );
}

#[test]
fn a_pilot_without_pressures_has_altitudes() {
    assert_eq!(levels(&decode(&fixture("pilot")[0]).unwrap()), "102=300:2 102=600:2");
}

#[test]
fn aircraft() {
    let contents = decode(&sample("aircraft")[0]).unwrap();
    assert_eq!(stations(&contents), ["EU0123"]);
    assert_eq!(times(&contents), "2026-01-15T06:00:00Z 2026-01-15T06:19:00Z");
    assert_eq!(levels(&contents), "102=610:4 102=5180:4 102=10360:4");
}

#[test]
fn satellite_channels() {
    let contents = decode(&sample("satellite")[0]).unwrap();
    assert_eq!(bounds(&contents), "41 44.48 -2 21.2");
    assert_eq!(times(&contents), "2026-01-15T06:00:00Z 2026-01-15T06:00:05Z");
    assert_eq!(levels(&contents), "8=5:30 8=6:30 8=7:30");
}

#[test]
fn ships_and_buoys() {
    let messages = sample("marine");
    let [ship, buoy] = [0, 1].map(|index| decode(&messages[index]).unwrap());
    assert_eq!([stations(&ship), stations(&buoy)], [["SHIP01"], ["62081"]]);
    assert_eq!(levels(&ship), "101:1 103=2:1 103=10:1 264/261=1:1 264/261=2:1");
    assert_eq!(levels(&buoy), "160=0.5:1 160=20:1");
}

#[test]
fn names_stand_in_only_where_there_is_no_identifier() {
    assert_eq!(stations(&decode(&fixture("wigos")[0]).unwrap()), ["0-20000-0-06610"]);
    let named = |number| Draft::new(&[1018, 301_001]).text("Col", 5).bits(&[(6, 7), (number, 10)]);
    assert_eq!(stations(&decode(&named(10).build()).unwrap()), ["06010"]);
    assert_eq!(stations(&decode(&named(1023).build()).unwrap()), ["Col"]);
}

#[test]
fn a_missing_sensor_height_is_not_two_metres() {
    let at = |height| Draft::new(&[7032, 12_101]).bits(&[(height, 16), (28_000, 16)]).build();
    assert_eq!(levels(&decode(&at(0xffff)).unwrap()), "103:1");
    assert_eq!(levels(&decode(&at(0)).unwrap()), "1:1");
}

#[test]
fn cloud_groups_are_told_by_their_elements() {
    let draft = Draft::new(&[8002, 20_011, 20_012, 20_014, 102_002, 8002, 20_054]);
    let below = [(11, 6), (4, 4), (63, 6), (2047, 11)];
    let contents = decode(&draft.bits(&below).bits(&[(63, 6), (511, 9), (8, 6), (90, 9)]).build());
    assert_eq!(levels(&contents.unwrap()), "256/260=2:2 256/263=1:2");
}

#[test]
fn a_decoder_carries_nothing_from_one_message_to_the_next() {
    let mut decoder = Decoder::default();
    let all = ["synop", "temp", "satellite", "marine", "aircraft", "synop"].map(sample).concat();
    for message in &all {
        assert!(
            decode_by(&mut decoder, &message[..message.len() - 20], &Tables::default()).is_err()
        );
        assert_eq!(decode_by(&mut decoder, message, &Tables::default()), decode(message));
    }
}

#[test]
fn a_height_that_heads_a_group_is_its_level() {
    for category in [2, 6] {
        let draft =
            Draft::new(&[102_002, 10_007, 11_002, 10_007]).with(|it| it.category = category);
        let draft = draft.bits(&[(1500, 17), (50, 12), (2000, 17), (60, 12), (1100, 17)]);
        assert_eq!(levels(&decode(&draft.build()).unwrap()), "102=500:1 102=1000:1");
    }
}

#[test]
fn a_soundings_lone_cloud_type_is_the_low_one() {
    let draft = Draft::new(&[20_012, 20_013, 20_012, 20_012]).with(|it| it.category = 2);
    let draft = draft.bits(&[(30, 6), (2047, 11), (63, 6), (20, 6)]);
    assert_eq!(levels(&decode(&draft.build()).unwrap()), "256/258=1:1 256/258=2:1");
}

#[test]
fn a_radars_equipment_is_on_the_ground() {
    for subcategory in [1, 255] {
        let draft = Draft::new(&[2003, 102_001, 7007, 11_002]);
        let draft = draft.with(|it| (it.category, it.subcategory) = (6, subcategory));
        let contents = decode(&draft.bits(&[(3, 4), (1500, 17), (50, 12)]).build()).unwrap();
        assert_eq!(levels(&contents), "1:1 102=500:1");
    }
}

#[test]
fn the_period_of_normals_is_no_observation_time() {
    let draft = Draft::new(&[301_011, 12_101, 4001, 4001, 4002, 4003, 4004]);
    let month = [(2024, 12), (5, 4), (1, 6), (28_000, 16)];
    let draft = draft.bits(&month).bits(&[(1991, 12), (2020, 12), (5, 4), (1, 6), (0, 5)]);
    assert_eq!(
        times(&decode(&draft.build()).unwrap()),
        "2024-05-01T00:00:00Z 2024-05-01T00:00:00Z"
    );
}
